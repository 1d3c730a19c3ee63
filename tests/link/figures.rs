use crate::common::Sandbox;
use crate::svg_text;

#[test]
#[ignore = "ci"]
fn every_claim_holds_and_every_plot_is_labelled() {
    let sandbox = Sandbox::new();
    let json = sandbox.run("figures --quick --json --out plots").ok().json();
    let claims = json["claims"].as_array().unwrap();
    assert!(claims.len() >= 55);
    assert!(claims.iter().all(|claim| claim["holds"] == true && claim["measured"].is_number()));
    assert_eq!(sandbox.read("plots/claims.md").lines().count(), claims.len() + 2);

    let names = json["files"].as_array().unwrap().iter().filter_map(|name| name.as_str());
    let plots: Vec<_> = names.filter(|name| name.ends_with(".svg")).collect();
    assert!(plots.len() >= 21);
    for name in plots {
        let text = svg_text(&sandbox.read(&format!("plots/{name}")));
        let axes = ["(ns)", "(dB)", "(m)", "(cm)", "Tap (", "Metric T (", "Rate over rho"];
        assert!(axes.iter().any(|label| text.contains(label)), "{name}");
    }
}
