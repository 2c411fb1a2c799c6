//! Opens an input of any format, including Weber's own result files.

use weber_formats::format::{self, Opened};
use weber_formats::{Content, Error, Fault, Location, Notes, Options, Role};

use super::Source;
use super::result::{self, Claim};

/// The table or layer in `source`. Only a result file has a claim, and it can only be read for facilities.
pub(super) fn open(
    source: Source,
    role: Role,
    options: &Options,
    notes: &mut Notes,
) -> Result<(Content, Option<Claim>), Error> {
    content(format::open(source.inner, role, options, notes)?, role, notes)
}

pub(super) fn content(opened: Opened, role: Role, notes: &mut Notes) -> Result<(Content, Option<Claim>), Error> {
    match opened {
        Opened::Content(content) => Ok((content, None)),
        Opened::Network(format, input) => Err(input.reject(format.misplaced())),
        Opened::Instance(instance) => {
            let advice = "it has its own points and sites, so give it in place of the demand";
            Err(Location::new(&instance.name).reject(Fault::Unsupported { kind: "an instance of OR-Library", advice }))
        }
        Opened::ResultFile { input, .. } if role != Role::Facility => {
            Err(input
                .reject(Fault::Unsupported { kind: "a result", advice: "give it to --centers, --fixed or --init" }))
        }
        Opened::ResultFile { input, text } => {
            input.refuse_part()?;
            let (table, claim) = result::to_table(&input.name, &text, notes)?;
            Ok((Content::Table(table), claim))
        }
    }
}
