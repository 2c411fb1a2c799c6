//! `cargo xtask kernels`: checks, without timing anything, that the solver's kernels are compiled to vector code.
//!
//! pulp compiles each kernel into one entry function for each instruction set. Code gets that instruction set only if
//! it is inlined into the entry. A helper or an iterator adapter that is not inlined stays correct, but is many times
//! slower. That leaves one of two traces in the machine code: an intrinsic that became a function of its own, or an
//! entry without arithmetic on wide registers.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace;

/// Each instruction set's name, its entry functions, and its widest registers.
const INSTRUCTION_SETS: [(&str, &str, &str); 2] =
    [("AVX2", "<pulp::x86::v3::V3>::vectorize::", "%ymm"), ("AVX-512", "<pulp::x86::v4::V4>::vectorize::", "%zmm")];

/// The hottest kernels. They must be found, so that a change in pulp's names cannot leave nothing to check.
const HOT_KERNELS: [&str; 7] = [
    "assignment::Nearest",
    "pass::kernel::SumKernel",
    "weiszfeld::WeiszfeldKernel",
    "scan::Leavers",
    "Clustering>::sweep",
    "products::Screen>::nearest",
    "column::SmoothedProfit",
];

/// A custom gauge is called through its trait, one pair at a time.
const SCALAR_BY_DESIGN: &str = "shape::General";

pub(crate) fn run() -> Result<()> {
    if !cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        println!("Skipped: this check reads x86-64 machine code with GNU objdump.");
        return Ok(());
    }
    // The release build that a dependent program gets, but with symbols that name each generic function's kernel.
    let folder = workspace::target().join("kernels");
    let mut build = workspace::cargo();
    build.args(["rustc", "--quiet", "--locked", "--release", "--package", "weber", "--lib", "--target-dir"]);
    workspace::run(build.arg(&folder).args(["--", "-C", "symbol-mangling-version=v0"]))?;
    let mut objdump = Command::new("objdump");
    objdump.args(["--disassemble", "--demangle", "--no-show-raw-insn"]).arg(folder.join("release/libweber.rlib"));
    let functions = parse(&workspace::output(&mut objdump)?);

    let faults = faults(&functions);
    ensure!(faults.is_empty(), "mark what these kernels call #[inline(always)]:\n{}", faults.join("\n"));
    for (name, entry, _) in INSTRUCTION_SETS {
        let entries = Vec::from_iter(functions.iter().filter(|function| function.name.starts_with(entry)));
        for kernel in HOT_KERNELS {
            ensure!(entries.iter().any(|function| function.name.contains(kernel)), "{kernel} has no form for {name}");
        }
        println!("The {} kernels for {name} have their vector instructions.", entries.len());
    }
    Ok(())
}

struct Function {
    name: String,
    /// The instructions that compute on packed floating-point numbers.
    arithmetic: Vec<String>,
}

fn parse(disassembly: &str) -> Vec<Function> {
    let mut functions = Vec::<Function>::new();
    for line in disassembly.lines() {
        if let Some((_, name)) = line.strip_suffix(">:").and_then(|line| line.split_once(" <")) {
            // Each crate's name is followed by a hash in brackets.
            let is_hash = |part: &str| part.len() > 8 && part.bytes().all(|byte| byte.is_ascii_hexdigit());
            let name = name.split(['[', ']']).filter(|part| !is_hash(part)).collect();
            functions.push(Function { name, arithmetic: Vec::new() });
        } else if let (Some((_, instruction)), Some(function)) = (line.split_once('\t'), functions.last_mut()) {
            let operation = instruction.split(' ').next().unwrap_or_default();
            let computes = ["vadd", "vsub", "vmul", "vdiv", "vf", "vmin", "vmax", "vsqrt", "vcmp"];
            if computes.iter().any(|start| operation.starts_with(start))
                && (operation.ends_with("pd") || operation.ends_with("ps"))
            {
                function.arithmetic.push(instruction.into());
            }
        }
    }
    functions
}

fn faults(functions: &[Function]) -> Vec<String> {
    let fault = |Function { name, arithmetic }: &Function| {
        if name.starts_with("core::core_arch::x86::") && name.contains("::_mm") {
            return Some(format!("{name} is called, and not inlined"));
        }
        let (set, _, register) = INSTRUCTION_SETS.iter().find(|(_, entry, _)| name.starts_with(entry))?;
        let is_wide = arithmetic.iter().any(|instruction| instruction.contains(register));
        let is_ours = name.contains("weber::") && !name.contains(SCALAR_BY_DESIGN);
        (is_ours && !is_wide).then(|| format!("{name} has no arithmetic on the registers of {set}"))
    };
    functions.iter().filter_map(fault).collect()
}

#[cfg(test)]
mod tests {
    use super::{faults, parse};

    #[test]
    fn a_narrow_kernel_and_a_called_intrinsic_are_faults() {
        let count = |name: &str, instruction: &str| {
            faults(&parse(&format!("0000000000000000 <{name}>:\n   0:\t{instruction}\n   4:\tret\n"))).len()
        };
        let entry = "<pulp[0123456789abcdef]::x86::v3::V3>::vectorize::imp::<weber[fedcba9876543210]::Kernel>";
        assert_eq!(count(entry, "vfmadd213pd %ymm2,%ymm1,%ymm0"), 0);
        assert_eq!(count(entry, "vaddpd %xmm2,%xmm1,%xmm0"), 1);
        assert_eq!(count(entry, "vmovupd (%rax),%ymm0"), 1);
        assert_eq!(count("core[0123456789abcdef]::core_arch::x86::avx::_mm256_add_pd", "vaddpd %ymm2,%ymm1,%ymm0"), 1);
        assert_eq!(count("weber[fedcba9876543210]::plain", "addsd %xmm1,%xmm0"), 0);
    }
}
