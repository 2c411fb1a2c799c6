//! Planning by road: tables beside OSRM, any junction as a site, and maps of growing size.

mod generated;
mod junctions;
mod tables;

use anyhow::Result;

use super::program::Program;
use super::section::{Context, Measured, Section};

pub(super) const SECTION: Section = Section { name: "roads", title: "Roads", measure };

fn measure(context: &Context) -> Result<Measured> {
    let (program, mut measured) = (Program::build(context)?, Measured::default());
    tables::measure(context, &program, &mut measured)?;
    junctions::measure(context, &program, &mut measured)?;
    generated::measure(context, &program, &mut measured)?;
    measured.method = [tables::METHOD, junctions::METHOD, generated::METHOD].join("\n\n");
    Ok(measured)
}
