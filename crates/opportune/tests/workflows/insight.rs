//! Policies, studies, coefficients and exported models.

use opportune::solver::ModelFormat;
use opportune::{CoefficientsRequest, ExportRequest, Findings, PolicyRequest};

use crate::cases::{Folder, SETTINGS, assert_close, reference, refusal};

#[test]
fn a_part_with_a_fixed_life_costs_one_stop_a_life() {
    let folder = Folder::pump_and_fan();
    let mut request = PolicyRequest::default();
    let all = opportune::policy(folder.case(), &request).unwrap();
    assert_eq!(all.advice.len(), 3);
    for (advice, cost) in all.advice.iter().zip([25.0 / 6.0, 23.0 / 8.0, 30.0 / 4.0]) {
        assert_close(advice.best.cost_per_step, cost);
    }

    request.unit = Some("fan".into());
    let fan = opportune::policy(folder.case(), &request).unwrap();
    assert_eq!(fan.inventory.units, ["fan"]);
    assert_eq!(fan.inventory.parts[0].name, "rotor");
    assert_close(fan.advice[0].best.cost_per_step, 30.0 / 4.0);
}

#[test]
fn the_reference_study_gives_its_age() {
    let studied = opportune::study(reference("studies/weibull.toml")).unwrap();
    let Findings::Age { result, .. } = studied.findings else {
        panic!("{studied:?}");
    };
    assert_close(result.best.age.unwrap() / 493.04696, 1.0);
}

#[test]
fn coefficients_follow_the_law_of_the_chosen_part() {
    let parts = "unit,component,model,shape,scale,failure,replace_cost,failure_cost\n\
                 north,valve,weibull,3,5,hidden,40,500\n\
                 south,seal,weibull,3,5,hidden,40,500\n\
                 south,valve,weibull,2,10,hidden,40,500";
    let fleet = Folder::new(SETTINGS, parts).read();
    let mut request = CoefficientsRequest::default();
    assert!(refusal(opportune::coefficients(&fleet, &request)).contains("takes one"));

    request.unit = Some("south".into());
    request.component = Some("valve".into());
    request.steps = Some(10);
    let coefficients = opportune::coefficients(&fleet, &request).unwrap();
    let [valve] = &coefficients.parts[..] else {
        panic!("{coefficients:?}");
    };
    let failed = 1.0 - (-1.0_f64).exp();
    assert_eq!(valve.part, 1);
    assert_eq!(valve.risk.len(), 11);
    assert_close(valve.failure_chance[10], failed);
    assert_close(valve.transitions[10][0][1], failed);
    assert_close(valve.risk[10], 500.0 * failed);
    assert!(valve.inspection.is_none());
}

#[test]
fn the_exported_model_is_that_of_the_chosen_unit() {
    let fleet = Folder::pump_and_fan().read();
    let mut request = ExportRequest::default();
    assert!(refusal(opportune::export(&fleet, ModelFormat::Lp, &request)).contains("takes one"));

    request.unit = Some("fan".into());
    for (format, ending) in [(ModelFormat::Lp, "end"), (ModelFormat::Mps, "ENDATA")] {
        let export = opportune::export(&fleet, format, &request).unwrap();
        let text = String::from_utf8(export.unit.result.unwrap()).unwrap();
        assert!(text.contains("rotor") && !text.contains("seal"), "{text}");
        assert!(text.trim_end().ends_with(ending), "{text}");
    }
}
