//! Exported models, as other solvers read them. `scripts/setup --tests` installs those.

use std::path::Path;
use std::process::Command;

use opportune_deterioration::WearLaw;
use opportune_model::{Budget, Formulation, Group, Model, Part, Settings, Site, Unit};
use opportune_solver::{AdaptiveModel, Method, ModelFormat, Options, export, solve};

/// The number after `label` in what `program` writes for the `file`, given these `arguments`.
fn number_after(label: &str, program: &str, file: &Path, arguments: &[&str]) -> f64 {
    let output = Command::new(program).arg(file).args(arguments).output();
    let output = output.unwrap_or_else(|_| panic!("no {program}: run scripts/setup --tests"));
    let text = String::from_utf8_lossy(&output.stdout);
    let (_, rest) = text.rsplit_once(label).unwrap_or_else(|| panic!("{text}"));
    let mut numbers = rest.split_whitespace().filter_map(|word| word.parse().ok());
    numbers.next().unwrap()
}

/// CBC and GLPK find this `optimum` in both formats, though the relaxation's is lower.
#[track_caller]
fn assert_solvers_find(optimum: f64, export: impl Fn(ModelFormat) -> Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let formats = [
        (ModelFormat::Lp, "unit.lp", "--lp"),
        (ModelFormat::Mps, "unit.mps", "--freemps"),
    ];
    for (format, name, flag) in formats {
        let file = folder.path().join(name);
        std::fs::write(&file, export(format)).unwrap();
        let by_cbc = number_after("Objective value:", "cbc", &file, &["solve"]);
        let by_glpk = number_after("Objective:", "glpsol", &file, &[flag, "-o", "/dev/stdout"]);
        for found in [by_cbc, by_glpk] {
            let is_same = (found - optimum).abs() < 1e-6 * optimum;
            assert!(is_same, "{name}: {by_cbc} and {by_glpk} against {optimum}");
        }
        let arguments = [flag, "--nomip", "-o", "/dev/stdout"];
        let relaxed = number_after("Objective:", "glpsol", &file, &arguments);
        assert!(relaxed < 0.999 * optimum, "{relaxed} against {optimum}");
    }
}

fn on_highs() -> Options {
    let mut options = Options::default();
    options.method = Method::Highs;
    options.gap = 0.0;
    options
}

fn short_lives() -> Vec<Part> {
    let lives_and_costs = [(3, 7.0), (4, 5.0), (5, 9.0), (7, 11.0)].into_iter();
    let part = |(life, cost)| Part::new(format!("{life} é"), WearLaw::fixed(life).unwrap(), cost);
    lives_and_costs.map(part).collect()
}

fn inspected_gear() -> Part {
    let mut gear = Part::new("gear", WearLaw::stages(3, 9.0).unwrap(), 8.0);
    gear.failure_cost = 60.0;
    gear.inspect_cost = Some(0.2);
    gear
}

fn assert_dated_export_agrees(unit: Unit, options: &Options) {
    let model = Model::new(unit);
    let optimum = solve(&model, options).unwrap().cost.total();
    assert_solvers_find(optimum, |format| export(&model, options, format).unwrap());
}

#[test]
fn fixed_lives() {
    let unit = Unit::new(short_lives(), Settings::new(24, 10.0)).unwrap();
    assert_dated_export_agrees(unit, &on_highs());
}

#[test]
fn site_rules_with_their_general_integers() {
    let mut parts = short_lives();
    parts.push(inspected_gear());
    for part in &mut parts {
        part.hours = 1.0;
    }
    parts[2].group = Some(0);
    let mut site = Site::default();
    site.hours = Some(3.0);
    site.groups = vec![Group::new("crane", 4.0)];
    site.budgets = vec![Budget::new(0..6, 70.0)];
    let unit = Unit::on_site(parts, Settings::new(12, 10.0), site.into()).unwrap();
    assert_dated_export_agrees(unit, &on_highs());
}

#[test]
fn the_reports_formulation() {
    let mut parts = short_lives();
    parts[3] = inspected_gear();
    let mut options = on_highs();
    options.formulation = Formulation::Bohlin;
    assert_dated_export_agrees(Unit::new(parts, Settings::new(7, 10.0)).unwrap(), &options);
}

#[test]
fn the_adaptive_model() {
    let mut parts = short_lives();
    parts.push(inspected_gear());
    parts[2].group = Some(0);
    parts[3].group = Some(0);
    let mut site = Site::default();
    site.groups = vec![Group::new("crane", 4.0)];
    let unit = Unit::on_site(parts, Settings::new(14, 10.0), site.into()).unwrap();
    let adaptive = AdaptiveModel::new(&Model::new(unit)).unwrap();
    let optimum = adaptive.solve(&on_highs(), &|_| {}).unwrap().cost.total();
    assert_solvers_find(optimum, |format| {
        adaptive.export(&on_highs(), format).unwrap()
    });
}
