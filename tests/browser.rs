//! report.html in headless Chromium.

use std::process::Command;

use crate::program::{Desk, assert_contains};

/// The page after its own script and then `probe` have run. `probe` leaves what it finds in
/// the title.
fn open(desk: &Desk, probe: &str) -> String {
    let page = desk.read("out/report.html").replace(
        "</body>",
        &format!("<script nonce=\"tables\">{probe}</script></body>"),
    );
    desk.write("probed.html", &page);
    let names = ["chromium", "chromium-browser", "google-chrome"].map(String::from);
    let launch = |browser: String| {
        let mut command = Command::new(browser);
        command.args([
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--window-size=900,1200",
        ]);
        command.args([
            "--disable-background-networking",
            "--disable-component-update",
            "--dump-dom",
        ]);
        // Chromium's sandbox cannot run as root, as it is in some containers.
        if Command::new("id")
            .arg("-u")
            .output()
            .is_ok_and(|id| id.stdout.trim_ascii() == b"0")
        {
            command.arg("--no-sandbox");
        }
        command.arg(format!(
            "--user-data-dir={}",
            desk.path("profile").display()
        ));
        command
            .arg(format!("file://{}", desk.path("probed.html").display()))
            .output()
            .ok()
    };
    let output = std::env::var("CHROMIUM")
        .into_iter()
        .chain(names)
        .find_map(launch);
    String::from_utf8(
        output
            .expect("Chromium is needed: run scripts/setup --tests, or set CHROMIUM")
            .stdout,
    )
    .unwrap()
}

fn title(page: &str) -> &str {
    page.split_once("<title>")
        .unwrap()
        .1
        .split_once("</title>")
        .unwrap()
        .0
}

#[test]
fn a_plan_is_drawn_within_the_page_and_names_stay_text() {
    let desk = Desk::new();
    let names = [
        "<img src=x onerror=document.title=1>",
        "</script><b>x</b>",
        "主軸受",
        &"very long name ".repeat(9),
    ];
    let rows: String = names
        .iter()
        .map(|name| format!("{name},stages,20,5,40,500,2\n"))
        .collect();
    desk.write(
        "parts.csv",
        &format!("component,model,life,states,replace_cost,failure_cost,inspect_cost\n{rows}"),
    );
    desk.run("plan parts.csv --horizon 40 --occasion-cost 30 --out out")
        .success();
    let probe = "const all = (selector) => [...document.querySelectorAll(selector)];
        const spills = (text) => text.getBoundingClientRect().left
            < text.closest('figure').getBoundingClientRect().left - 1;
        document.title = [all('img, b').length, document.documentElement.scrollWidth > innerWidth,
            all('figure').length >= 3, all('figure text').some(spills),
            all('figure title').length > 20, all('[src], [href]').length].join(' ');";
    let page = open(&desk, probe);
    assert_eq!(title(&page), "0 false true false true 0");
    assert_contains(&page, &["&lt;/script&gt;&lt;b&gt;x&lt;/b&gt;", "主軸受"]);
}

#[test]
fn a_fleets_summary_is_paged_sorted_by_amount_and_searched() {
    let desk = Desk::new();
    let rows: String = (1..=600)
        .map(|unit| format!("pump-{unit},seal,fixed,4,{}\n", unit * 7 % 601 * 10))
        .collect();
    desk.write(
        "fleet.csv",
        &format!("unit,component,model,life,replace_cost\n{rows}"),
    );
    desk.run("plan fleet.csv --horizon 6 --occasion-cost 0 --end stop --out out")
        .success();
    let probe = "const table = document.querySelector('table.sortable');
        const rows = table.tBodies[0].rows, shown = rows.length;
        const cost = [...table.querySelectorAll('th.number button')]
            .find((button) => /cost/i.test(button.textContent));
        cost.click(); cost.click();
        const dearest = rows[0].cells[0].textContent, search = document.querySelector('input');
        search.value = 'pump-59'; search.dispatchEvent(new Event('input'));
        document.title = [shown, dearest, rows.length].join(' ');";
    assert_eq!(title(&open(&desk, probe)), "250 pump-515 11");
}
