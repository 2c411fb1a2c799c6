//! What a column's name suggests about its content.

use super::axes::{says_east_first, says_position};
use super::words::{Lexicon, Words};

const DEMAND: Lexicon = Lexicon(
    "weight weights wt wts wgt wght demand demands dmd population pop totpop inhabitants residents households volume \
     volumes vol orders sales revenue turnover shipments deliveries quantity qty tonnage tons tonnes pallets parcels \
     customers visits visitors passengers enrollment enrolment pupils students patients \
     gewicht bedarf nachfrage einw anrufe einwohner bevolkerung bevoelkerung menge umsatz absatz volumen auftrage bestellungen \
     poids demande habitants ventes commandes quantite peso demanda poblacion habitantes ventas pedidos cantidad \
     populacao vendas quantidade domanda popolazione abitanti vendite ordini quantita inwoners bevolking vraag omzet \
     befolkning ludnosc popyt sprzedaz nufus talep penduduk permintaan вес спрос население объем объём продажи заказы \
     人口 需求 需要 销量 销售 売上 订单 权重 重量 数量 인구 수요 매출 물량 가중치 السكان الطلب जनसंख्या ประชากร",
);

/// These mean demand only if they are the whole name.
const BARE_DEMAND: Lexicon = Lexicon(
    "w dem count counts cnt n freq frequency units load amount calls trips incidents cases anzahl aantal antal liczba",
);

const CAPACITY: Lexicon = Lexicon(
    "capacity capacities cap supply throughput kapazitat kapazitaet angebot capacite offre capacidad oferta capacita \
     capacidade capaciteit kapacitet kapacita pojemnosc przepustowosc podaz kapasite kapasitas вместимость мощность \
     容量 产能 供给 供給 용량",
);

/// Beside a site, any cost is that of having it.
const OPENING_COST: Lexicon = Lexicon(
    "cost costs fixedcost fixed opening setup rent rental lease capex fixkosten kosten miete cout couts loyer costo \
     coste costos costes alquiler custo custos aluguel affitto huur kostnad hyra koszt koszty czynsz naklady maliyet \
     kira biaya стоимость затраты аренда 成本 租金 费用 費用 固定費 비용",
);

/// Figures that describe a place, and are not demand however they vary.
const ATTRIBUTE: Lexicon = Lexicon(
    "elevation elev altitude alt z h area size year month day hour distance dist km accuracy error floor floors level \
     rating magnitude mag index hohe flache flaeche jahr superficie altitud \
     altura hoogte shape leng precio prix preis prezzo prijs",
);

/// With one of these words, a name denotes something derived from demand: `sales_rank`, `pop_density`.
const DERIVED: Lexicon =
    Lexicon("rank density dens rate ratio pct percent change growth date class category type tier rep tax 密度");

const POSTAL: Lexicon = Lexicon(
    "zip zipcode zcta postcode postal postalcode plz postleitzahl postnummer pincode cep fips geoid phone telephone \
     telefon telefono индекс 邮编 邮政编码 郵便番号 우편번호",
);

/// Words that end the name of an identifier.
const CODE: Lexicon = Lexicon(
    "id code codes cd key no nr num number nummer numero codigo codice cod kod kode sku код номер 编号 编码 代码 番号 コード 번호 코드",
);

/// Words that begin the name of an identifier, in languages with that word order.
const CODE_FIRST: Lexicon = Lexicon("id code codigo codice cod kod kode код");

const ADDRESS: Lexicon =
    Lexicon("address addr street strasse strase adresse direccion calle endereco indirizzo adres адрес 地址 住所 주소");

const MEASURED: Lexicon = Lexicon(
    "height length width depth age bmi mass temperature temp pressure humidity speed velocity radius diameter \
     perimeter score price income salary mean std variance feature feat pc pca component dim tsne umap embedding \
     voltage current power horsepower mpg duration time latency rate ratio ph concentration acceleration angle",
);

const LABEL: Lexicon = Lexicon(
    "name nombre nom nome naam navn namn nazwa nazev nama isim bezeichnung название наименование имя 名称 名稱 名前 店名 \
     名 이름 명 الاسم",
);

/// Words that may accompany one for an amount, as in `Max. annual capacity`.
const QUALIFYING: Lexicon = Lexicon(
    "maximum minimum total annual yearly monthly weekly daily year month week unit site plant customer available \
     required operating fixe fixes fijo fijos fissi fisso fixo fixos vaste stale stalych jahr",
);

/// A column name, split into words for classification.
pub struct Topic(Words);

impl Topic {
    /// Splits `name` into words.
    pub fn of(name: &str) -> Self {
        Self(Words::of(name))
    }

    /// Whether the name denotes a quantity that a planner would weight points by.
    pub fn is_demand(&self) -> bool {
        self.0.mentions(DEMAND) && !self.0.mentions(DERIVED) && !self.is_code()
    }

    /// Whether the name is a single short word that would denote demand beside a position.
    pub fn is_bare_demand(&self) -> bool {
        matches!(self.0.iter().collect::<Vec<_>>()[..], [word] if BARE_DEMAND.has(word))
    }

    /// Whether the name denotes how much a site can handle.
    pub fn is_capacity(&self) -> bool {
        self.0.mentions(CAPACITY) && !self.0.mentions(DERIVED) && !self.is_code()
    }

    /// Whether the name denotes what it costs to have a site.
    pub fn is_opening_cost(&self) -> bool {
        self.0.mentions(OPENING_COST) && !self.0.mentions(DERIVED) && !self.is_code()
    }

    /// Whether the name says nothing but that it is a demand, a capacity or a cost. `Acme Supply` is a firm.
    pub fn is_only_amount(&self) -> bool {
        let is_known = |word: &str| {
            let word = Words::of(word);
            [DEMAND, BARE_DEMAND, CAPACITY, OPENING_COST, QUALIFYING].into_iter().any(|lexicon| word.mentions(lexicon))
        };
        self.0.iter().all(|word| is_known(word) || (word.len() <= 3 && !word.starts_with(char::is_numeric)))
    }

    /// Whether the name denotes a number that is known not to be demand.
    pub fn is_other_than_demand(&self) -> bool {
        let lexicons = [ATTRIBUTE, DERIVED, MEASURED, CAPACITY, OPENING_COST];
        let ends_as_id = self.0.iter().next_back().is_some_and(|word| word.ends_with("id") || word.ends_with("nr"));
        ends_as_id
            || self.is_code()
            || self.is_position()
            || lexicons.into_iter().any(|lexicon| self.0.mentions(lexicon))
    }

    /// Whether the name denotes a postcode, an area code or a telephone number.
    pub fn is_postal(&self) -> bool {
        self.0.mentions(POSTAL)
    }

    /// Whether the name denotes a numeric identifier or code.
    pub fn is_code(&self) -> bool {
        const JOINED: Lexicon = Lexicon("objectid storeid siteid customerid custid userid fid gid uid oid");
        self.is_postal()
            || self.0.ends_with(CODE)
            || self.0.mentions(JOINED)
            || self.0.find(Lexicon("nummer")).next().is_some()
            || self.0.iter().next().is_some_and(|word| CODE_FIRST.has(word))
    }

    /// Whether the name denotes a street address.
    pub fn is_address(&self) -> bool {
        self.0.mentions(ADDRESS) && !self.0.mentions(Lexicon("ip mac email mail web"))
    }

    /// Whether the name denotes a measured feature rather than a location.
    pub fn is_measured(&self) -> bool {
        self.0.mentions(MEASURED)
    }

    /// Whether the name starts or ends with a word for "name".
    pub fn is_label(&self) -> bool {
        self.0.ends_with(LABEL) || self.0.iter().next().is_some_and(|word| LABEL.has(word))
    }

    /// Whether the name denotes a whole position.
    pub fn is_position(&self) -> bool {
        says_position(&self.0)
    }

    /// Whether the name denotes a position with the longitude first.
    pub fn is_east_first(&self) -> bool {
        says_east_first(&self.0)
    }
}
