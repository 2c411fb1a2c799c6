//! The code pages that a `.cpg` or the header of a `.dbf` can declare.

use std::borrow::Cow;

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Standard(&'static Encoding),
    /// A code page of MS-DOS, which the Encoding Standard lacks.
    Dos(&'static TableType),
}

/// The code page of each dBASE language driver id.
const DRIVERS: [(u16, &[u8]); 24] = [
    (437, &[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b]),
    (737, &[0x6a, 0x86]),
    (850, &[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37]),
    (852, &[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6b, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1c, 0x6c]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7c]),
    (932, &[0x13, 0x7b]),
    (936, &[0x4d, 0x7a]),
    (949, &[0x4e, 0x79]),
    (950, &[0x4f, 0x78]),
    (1250, &[0xc8]),
    (1251, &[0xc9]),
    (1252, &[0x03, 0x57, 0x58, 0x59]),
    (1253, &[0xcb]),
    (1254, &[0xca]),
    (1255, &[0x7d]),
    (1256, &[0x7e]),
    (1257, &[0xcc]),
    (10000, &[0x04]),
];

impl CodePage {
    /// From the text of a `.cpg`, such as `UTF-8`, `ANSI 1251`, `OEM 850`, `88591` or `LDID/87`.
    pub(super) fn labelled(label: &str) -> Option<Self> {
        let label = label.to_lowercase();
        if let Some(driver) = label.strip_prefix("ldid/") {
            return Self::of_driver(driver.parse().ok()?);
        }
        let standard = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Standard);
        let bare = label.replace([' ', '-', '_'], "");
        let prefixes = ["ansi", "oem", "iso", "ibm", "dos", "windows", "win", "ms", "cp"];
        let rest = prefixes.iter().fold(&*bare, |rest, prefix| rest.trim_start_matches(prefix));
        standard(&label).or_else(|| match rest.strip_prefix("8859") {
            Some(part) => standard(&format!("iso-8859-{part}")),
            None => rest.parse().map_or_else(|_| standard(rest), Self::numbered),
        })
    }

    pub(super) fn of_driver(driver: u8) -> Option<Self> {
        Self::numbered(DRIVERS.iter().find(|(_, drivers)| drivers.contains(&driver))?.0)
    }

    fn numbered(page: u16) -> Option<Self> {
        let dos = || DECODING_TABLE_CP_MAP.get(&page).map(Self::Dos);
        codepage::to_encoding_no_replacement(page).map(Self::Standard).or_else(dos)
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(table) => table.decode_string_lossy(bytes).into(),
        }
    }
}
