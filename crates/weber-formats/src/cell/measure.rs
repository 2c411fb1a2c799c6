//! Times and lengths with their unit: `12 min`, `3,5km`.

use super::number::readings;

/// The spellings of each unit, in lower case. The first is the one that messages use.
const UNITS: [&str; 8] = [
    "s sec secs second seconds sek sekunden seg segundos secondes secondi с сек 秒 초",
    "min mins minute minutes minuten minuto minutos minuti minuter minut mn dk мин 分 分钟 分鐘 분",
    "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur ч 时间 小时 時間 시간",
    "d day days tag tage jour jours día días giorni dagen",
    "m meter meters metre metres mètres metros metri м 米",
    "km kms kilometer kilometers kilometre kilometres kilomètres kilómetros chilometri км 公里 千米 ㎞",
    "mi mile miles meilen millas",
    "ft foot feet",
];

/// Splits a trimmed cell into its number and its unit.
pub fn split_measure(cell: &str) -> Option<(&str, &'static str)> {
    let (number, unit) = cell.split_at(cell.rfind(|c: char| c.is_ascii_digit())? + 1);
    let unit = unit.trim().trim_end_matches('.').to_lowercase();
    let spellings = UNITS.iter().find(|spellings| spellings.split(' ').any(|known| known == unit))?;
    readings(number).and(spellings.split(' ').next()).map(|unit| (number, unit))
}
