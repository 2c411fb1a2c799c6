//! The names and the values of columns that say where a row is, without giving coordinates.

use super::words::{Lexicon, Words};

const POSTCODE: Lexicon = Lexicon(
    "zip zipcode zipcodes zcta postcode postcodes postal postalcode plz postleitzahl postnummer postnr postinumero \
     pincode cep cp cap npa psc pocztowy iranyitoszam postakodu eircode outcode pcd pcds индекс 邮编 邮政编码 郵便番号 우편번호",
);
const TOWN: Lexicon = Lexicon(
    "city cities town towns municipality locality village suburb place placename location ort ortsname wohnort stadt gemeinde \
     ville commune localite ciudad municipio localidad citta comune localita cidade localidade plaats woonplaats stad \
     gemeente postort poststed kommune kunta kaupunki miasto miejscowosc mesto obec varos sehir kota город 城市 市区町村 都市 도시",
);
const STATE: Lexicon = Lexicon(
    "state province prov bundesland kanton canton estado provincia provincie uf prefecture wojewodztwo admin1 \
     область 省 都道府県",
);
const AREA: Lexicon = Lexicon(
    "county region district department departement kreis landkreis bezirk regione borough parish tract fips geoid admin",
);
const COUNTRY: Lexicon = Lexicon(
    "country countrycode ctry nation iso land landercode laendercode staat pays pais paese nazione kraj maa zeme \
     ulke negara страна 国 国家 국가",
);

/// With one of these words, a name denotes a figure about a place: `city_population`, `market_cap`.
const FIGURE: Lexicon = Lexicon(
    "population pop count rank size area density tax rate price cost rent mpg km miles distance market max phone \
     share percent pct type class use value",
);

/// What kind of place a column names, from the smallest to the largest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PlaceKind {
    /// A postcode.
    Postcode,
    /// A town.
    Town,
    /// A county, a district or a region, which may also be a firm's own sales region.
    Area,
    /// A state or a province.
    State,
    /// A country.
    Country,
}

impl PlaceKind {
    /// The kind that a column's name suggests.
    pub fn of(name: &str) -> Option<Self> {
        let words = Words::of(name);
        let kinds = [
            (POSTCODE, Self::Postcode),
            (TOWN, Self::Town),
            (STATE, Self::State),
            (AREA, Self::Area),
            (COUNTRY, Self::Country),
        ];
        // Microsoft's products call the country `Country/Region`.
        let kind = match words.mentions(Lexicon("country")) && !words.mentions(POSTCODE) {
            true => Self::Country,
            false => kinds.into_iter().find(|(lexicon, _)| words.mentions(*lexicon))?.1,
        };
        (!words.mentions(FIGURE)).then_some(kind)
    }
}

/// Whether a cell has a shape that few things but postcodes have: `SW1A 1AA`, `K1A 0B1`, `1012 AB`, `02138-1234` or
/// `1000-001`.
pub fn is_postcode_shape(cell: &str) -> bool {
    const SHAPES: [&str; 11] = [
        "A9 9AA",
        "A99 9AA",
        "A9A 9AA",
        "AA9 9AA",
        "AA99 9AA",
        "AA9A 9AA",
        "A9A 9A9",
        "9999 AA",
        "99999-9999",
        "99999-999",
        "9999-999",
    ];
    let class = |byte: u8| match byte {
        b'A'..=b'Z' => b'A',
        b'0'..=b'9' => b'9',
        other => other,
    };
    SHAPES.iter().any(|shape| cell.bytes().map(class).eq(shape.bytes()))
}
