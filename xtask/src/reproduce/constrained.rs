//! Examples 5.4 to 5.6, which confine the centres to sets.

use anyhow::Result;
use weber::paper::Merit;
use weber_tests::paper::{Data, Example, Parameters, Variant};

use super::claims::{AGREEMENT, Claim, Finding, MERITS, agrees};
use super::page::{Section, places};
use super::plot::svg;
use super::published::{
    CITIES_COST, CITIES_STEP_RATIO, CITIES_TIME_RATIOS, DISCS_STEPS, EIL76_COST, EIL76_RATIOS, EIL76_STEPS,
};
use super::trial::Measure::{self, Steps, Time};
use super::trial::Trial;
use super::{Context, figures};
use crate::bench::{Table, figure, mean};

/// The values of λ_skip that are tried. Each example's own is among them.
pub(super) const SKIPS: [u64; 7] = [5, 15, 30, 60, 100, 150, 300];

pub(super) fn discs(context: &Context, section: &mut Section) -> Result<()> {
    section.paragraph(
        "Four discs of 250 random points, and four centres that must lie in a disc between them. The sample is not the \
         authors'.",
    );
    let study = Study::run(context, section, "four discs", Example::discs()?)?;
    let step_ratio = DISCS_STEPS[0] / DISCS_STEPS[1];
    section.claims(vec![
        study.dca_steps(DISCS_STEPS[0]),
        study.ratio(
            "The adaptive BDCA's step ratio (logged)",
            step_ratio,
            |merit| study.example.skipping(merit),
            Steps,
        ),
        Claim::new("Algorithms 5 and 7 have similar step ratios", |merit| {
            let [plain, skipping] = study.both(merit).map(|variant| study.trial.ratio(variant, Steps));
            Finding::new(agrees(plain, skipping), format!("{} and {}", figure(plain), figure(skipping)))
        }),
        study.plain_is_slower(),
        Claim::new("Algorithm 7 takes less time than DCA", |merit| {
            let ratio = study.trial.ratio(study.example.skipping(merit), Time);
            Finding::new(ratio > 1.0, format!("time ratio {}", figure(ratio)))
        }),
        Claim::new(format!("A large λ_skip does no harm (the time ratio falls by less than {AGREEMENT}×)"), |merit| {
            let ratio = |skip| study.trial.ratio(Variant::Skipping(merit, skip), Time);
            let [own, large] = [study.example.parameters.skip_iterations, SKIPS[SKIPS.len() - 1]];
            let evidence = format!("{} at {own}, {} at {large}", figure(ratio(own)), figure(ratio(large)));
            Finding::new(AGREEMENT * ratio(large) > ratio(own), evidence)
        }),
    ]);
    let paper = [Some(step_ratio), None];
    study.solution_figure(section, 4, (520, 480))?;
    study.skipping_figure(section, 5, paper)?;
    study.plain_figure(section, 6, [None; 2])?;
    study.boost_figure(section, 7)?;
    study.skips_figure(section, 8, paper)
}

pub(super) fn cities(context: &Context, section: &mut Section) -> Result<()> {
    section.paragraph("Four centres for 988 US cities, with longitude and latitude as a plane, each within two sets.");
    let (points, stand_in) = context.cities(Data::Cities, section)?;
    let label = if stand_in { "US cities (stand-in)" } else { "US cities" };
    let study = Study::run(context, section, label, Example::cities(points)?)?;
    let [plain_time, skipping_time] = CITIES_TIME_RATIOS;
    if !stand_in {
        let skipping = |merit| study.example.skipping(merit);
        section.claims(vec![
            study.dca_cost(CITIES_COST, 3),
            study.ratio("Algorithm 5's step ratio", CITIES_STEP_RATIO, Variant::Adaptive, Steps),
            study.ratio("Algorithm 7's step ratio", CITIES_STEP_RATIO, skipping, Steps),
            study.ratio("Algorithm 5's time ratio", plain_time, Variant::Adaptive, Time),
            study.ratio("Algorithm 7's time ratio", skipping_time, skipping, Time),
            Claim::new(format!("Most λ_skip above 20 give a time ratio near {skipping_time}"), |merit| {
                let ratios = study.time_ratios(merit, 20);
                let near = ratios.iter().filter(|&&ratio| agrees(ratio, skipping_time)).count();
                Finding::new(2 * near > ratios.len(), format!("{near} of {} values, {}", ratios.len(), span(&ratios)))
            }),
        ]);
    }
    let paper = |time| [CITIES_STEP_RATIO, time].map(|ratio| (!stand_in).then_some(ratio));
    study.skipping_figure(section, 9, paper(skipping_time))?;
    study.plain_figure(section, 10, paper(plain_time))?;
    study.boost_figure(section, 11)?;
    study.skips_figure(section, 12, paper(skipping_time))
}

pub(super) fn eil76(context: &Context, section: &mut Section) -> Result<()> {
    let Some(points) = context.load(Data::Eil76, section, "the example and Figures 13 to 15 are left out")? else {
        return Ok(());
    };
    section.paragraph("Two centres for the 76 cities of TSPLIB's eil76, each within three sets.");
    let study = Study::run(context, section, "eil76", Example::eil76(points)?)?;
    let skipping = |merit| study.example.skipping(merit);
    section.claims(vec![
        study.dca_cost(EIL76_COST, 6),
        study.dca_steps(EIL76_STEPS),
        study.ratio("Algorithm 7's step ratio (logged)", EIL76_RATIOS[0], skipping, Steps),
        study.ratio("Algorithm 7's time ratio", EIL76_RATIOS[1], skipping, Time),
        study.plain_is_slower(),
        Claim::new("A wide range of λ_skip takes less time than DCA", |merit| {
            let ratios = study.time_ratios(merit, 0);
            let faster = ratios.iter().filter(|&&ratio| ratio > 1.0).count();
            Finding::new(2 * faster > ratios.len(), format!("{faster} of {} values, {}", ratios.len(), span(&ratios)))
        }),
    ]);
    section.headlines.push(format!(
        "On Example 5.6, DCA ends at {:.6} after {:.0} steps on average. The authors logged {EIL76_COST} and {EIL76_STEPS}.",
        study.raw_cost(Variant::Dca),
        study.trial.mean(Variant::Dca, Steps)
    ));
    study.solution_figure(section, 13, (520, 500))?;
    study.skipping_figure(section, 14, EIL76_RATIOS.map(Some))?;
    study.skips_figure(section, 15, EIL76_RATIOS.map(Some))
}

fn span(ratios: &[f64]) -> String {
    let (low, high) = ratios.iter().fold((f64::MAX, 0.0_f64), |(low, high), &ratio| (low.min(ratio), high.max(ratio)));
    format!("from {} to {}", figure(low), figure(high))
}

/// An example, run by DCA, by Algorithm 5, and by Algorithm 7 at each λ_skip.
struct Study {
    label: &'static str,
    example: Example,
    trial: Trial,
}

impl Study {
    /// Runs the example, and reports its parameters and the work and the cost of each method.
    fn run(context: &Context, section: &mut Section, label: &'static str, example: Example) -> Result<Self> {
        let mut variants = vec![Variant::Dca];
        for merit in MERITS {
            variants.push(Variant::Adaptive(merit));
            variants.extend(SKIPS.map(|skip| Variant::Skipping(merit, skip)));
        }
        let study = Self { label, trial: Trial::run(label, &example, &variants, context.starts, section)?, example };
        let Self { example, trial, .. } = &study;
        let Parameters { smoothing_decay, penalty_growth, trial_step, skip_iterations } = example.parameters;
        let caption = format!(
            "Means over the starts, with σ = {penalty_growth}, δ = {smoothing_decay}, λ_start = {trial_step} and \
             λ_skip = {skip_iterations}."
        );
        let header = ["Method", "Steps", "ms", "Step ratio", "Time ratio", "Cost of the last iterate", "Feasible cost"];
        let mut table = Table::new(caption, &header);
        for variant in example.variants() {
            table.push([
                example.name(variant),
                format!("{:.0}", trial.mean(variant, Steps)),
                figure(1e3 * trial.mean(variant, Time)),
                figure(trial.ratio(variant, Steps)),
                figure(trial.ratio(variant, Time)),
                format!("{:.6}", study.raw_cost(variant)),
                format!("{:.6}", trial.mean_cost(variant)),
            ]);
        }
        section.table(&table);
        let best = weber::solve(&example.problem)?;
        let (cost, at, gap) = (best.objective(), places(best.centers()), super::proof::gap(&example.problem, &best)?);
        section.paragraph(format!("The search ends at cost {cost:.6}, at {at}. Its [proven gap](bound.md) is {gap}."));
        Ok(study)
    }

    /// Algorithms 5 and 7.
    fn both(&self, merit: Merit) -> [Variant; 2] {
        [Variant::Adaptive(merit), self.example.skipping(merit)]
    }

    fn raw_cost(&self, variant: Variant) -> f64 {
        mean(self.trial.runs(variant).map(|run| run.raw_cost))
    }

    /// Algorithm 7's time ratio at each λ_skip above `least`.
    fn time_ratios(&self, merit: Merit, least: u64) -> Vec<f64> {
        let skips = SKIPS.into_iter().filter(|&skip| skip > least);
        skips.map(|skip| self.trial.ratio(Variant::Skipping(merit, skip), Time)).collect()
    }

    fn ratio(&self, name: &str, paper: f64, variant: impl Fn(Merit) -> Variant, measure: Measure) -> Claim {
        Claim::new(format!("{name} is {paper:.2}"), |merit| {
            Finding::near(self.trial.ratio(variant(merit), measure), paper)
        })
    }

    fn dca_steps(&self, logged: f64) -> Claim {
        let steps = self.trial.mean(Variant::Dca, Steps);
        Claim::new(format!("DCA takes {logged} steps (logged)"), |_| Finding::near(steps, logged))
    }

    fn dca_cost(&self, logged: f64, decimals: usize) -> Claim {
        let cost = self.raw_cost(Variant::Dca);
        Claim::new(format!("DCA's last iterate costs {logged} (logged; to 10⁻⁶ relative)"), |_| {
            Finding::new((cost / logged - 1.0).abs() <= 1e-6, format!("{cost:.decimals$}"))
        })
    }

    fn plain_is_slower(&self) -> Claim {
        Claim::new("Algorithm 5 takes no less time than DCA", |merit| {
            let ratio = self.trial.ratio(Variant::Adaptive(merit), Time);
            Finding::new(ratio <= 1.0, format!("time ratio {}", figure(ratio)))
        })
    }

    fn solution_figure(&self, section: &mut Section, number: u32, size: (u32, u32)) -> Result<()> {
        let best = self.trial.best(self.example.skipping(Merit::Smoothed));
        let title = format!("{}: cost {:.4}", self.label, best.cost);
        let panel = figures::solution(&title, ["x", "y"], &self.example, &best.centers)?;
        section.figure(number, "The best result of Algorithm 7 on the smoothed function.", svg(&[panel], 1, size)?);
        Ok(())
    }

    fn skipping_figure(&self, section: &mut Section, number: u32, paper: [Option<f64>; 2]) -> Result<()> {
        let svg = figures::ratios(&self.trial, MERITS.map(|merit| self.example.skipping(merit)), paper)?;
        section.figure(number, &format!("Algorithm 7 against DCA from each start, on {}.", self.label), svg);
        Ok(())
    }

    fn plain_figure(&self, section: &mut Section, number: u32, paper: [Option<f64>; 2]) -> Result<()> {
        let svg = figures::ratios(&self.trial, MERITS.map(Variant::Adaptive), paper)?;
        section.figure(number, &format!("Algorithm 5 against DCA from each start, on {}.", self.label), svg);
        Ok(())
    }

    fn boost_figure(&self, section: &mut Section, number: u32) -> Result<()> {
        let caption = format!(
            "The line search from the first start, on {}. A skipped or failed line search has no dot.",
            self.label
        );
        section.figure(number, &caption, figures::boosts(&self.example)?);
        Ok(())
    }

    fn skips_figure(&self, section: &mut Section, number: u32, paper: [Option<f64>; 2]) -> Result<()> {
        let caption = format!("Algorithm 7's mean ratios as λ_skip varies, on {}.", self.label);
        section.figure(number, &caption, figures::skips(&self.trial, &SKIPS, paper)?);
        Ok(())
    }
}
