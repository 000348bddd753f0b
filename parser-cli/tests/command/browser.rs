//! The page, in headless Chromium, with real mouse events over the DevTools protocol.

use crate::exports::{ANY_WORDS, MARKUP};
use crate::support::{Desk, Run, TOMITA, spinney, with_bnf};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Value,
    calls: u64,
    desk: Desk,
}

impl Browser {
    fn start() -> Self {
        let desk = Desk::new();
        let is_root = desk.0.path().metadata().unwrap().uid() == 0;
        // Chromium takes commands on descriptor 3 and answers on 4.
        let mut child = Command::new("sh")
            .args(["-c", r#"exec chromium "$@" 3<&0 4>&1 >/dev/null 2>&1"#, "sh"])
            .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"])
            .args(["--disable-background-networking", "--disable-component-update"])
            .args(["--disable-sync", "--remote-debugging-pipe", "--window-size=1280,900"])
            .arg(format!("--user-data-dir={}/profile", desk.0.path().display()))
            .args(is_root.then_some("--no-sandbox"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut browser = Self { child, replies, session: Value::Null, calls: 0, desk };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = browser.call("Target.attachToTarget", attach)["sessionId"].take();
        browser.call("Page.enable", json!({}));
        browser.call("Runtime.enable", json!({}));
        browser
    }

    fn send(&mut self, method: &str, params: Value) {
        self.calls += 1;
        let mut call = json!({ "id": self.calls, "method": method, "params": params });
        if !self.session.is_null() {
            call["sessionId"] = self.session.clone();
        }
        self.child.stdin.as_ref().unwrap().write_all(format!("{call}\0").as_bytes()).unwrap();
    }

    fn wait_for(&mut self, field: &str, value: Value) -> Value {
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            assert_eq!(bytes.pop(), Some(0), "chromium is not on PATH, or has ended");
            let message: Value = serde_json::from_slice(&bytes).unwrap();
            let failed = message["method"] == "Runtime.exceptionThrown";
            assert!(!failed && message["error"].is_null(), "{message}");
            if message[field] == value {
                return message;
            }
        }
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params);
        self.wait_for("id", self.calls.into())["result"].take()
    }

    fn open(&mut self, run: Run) {
        let path = self.desk.0.path().join(format!("{}.html", self.calls));
        std::fs::write(&path, run.out).unwrap();
        self.call("Page.navigate", json!({ "url": format!("file://{}", path.display()) }));
        while self.eval("location.protocol + document.readyState") != "file:complete" {}
    }

    fn eval(&mut self, expression: &str) -> Value {
        let call = json!({ "expression": expression, "returnByValue": true });
        let mut reply = self.call("Runtime.evaluate", call);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {reply}");
        reply["result"]["value"].take()
    }

    fn texts(&mut self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({selector:?})].map(e => e.textContent)");
        serde_json::from_value(self.eval(&all)).unwrap()
    }

    /// Clicks the first match, and gives the point.
    fn click(&mut self, selector: &str) -> Value {
        let point = self.eval(&format!(
            "{{ const target = document.querySelector({selector:?});
                target.scrollIntoView({{ block: 'nearest', inline: 'nearest' }});
                const {{ x, y, width, height }} = target.getBoundingClientRect();
                [x + width / 2, y + height / 2] }}"
        ));
        self.click_at(&point);
        point
    }

    fn click_at(&mut self, point: &Value) {
        for kind in ["mousePressed", "mouseReleased"] {
            let (x, y) = (&point[0], &point[1]);
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium ends, with all its processes, when its commands do.
        drop(self.child.stdin.take());
        let _ = self.child.wait();
    }
}

#[test]
#[ignore = "needs chromium on PATH"]
fn clicks_step_through_the_readings() {
    let mut browser = Browser::start();
    browser.open(spinney("parse english.bnf --format html", TOMITA));
    assert_eq!(browser.texts("h1"), ["5 trees"]);
    assert_eq!(browser.texts("mark").concat(), TOMITA);
    assert_eq!(browser.texts(".ambiguous text"), ["s 1/3", "np 1/2"]);
    let first = browser.texts("#tree text");
    let point = browser.click("#tree .ambiguous");
    assert_eq!(browser.texts(".ambiguous text"), ["s 2/3", "s 1/2"]);
    browser.click_at(&point);
    assert_eq!(browser.texts(".ambiguous text"), ["s 3/3"]);
    browser.click_at(&point);
    assert_eq!(browser.texts("#tree text"), first);
    browser.click("#spans .absent");
    assert_eq!(browser.texts("#tree .selected text"), ["s 1/2"]);
    browser.click("#readings button:not(.selected)");
    assert_eq!(browser.texts("#tree .selected text"), ["s 2/2"]);
    browser.click("#first");
    assert_eq!(browser.texts("#tree text"), first);

    browser.open(spinney("parse catalan.bnf --format html", "x".repeat(48)));
    assert_eq!(browser.texts("h1"), ["131,327,898,242,169,365,477,991,900 trees"]);
    let point = browser.click("#tree .ambiguous");
    (0..9).for_each(|_| browser.click_at(&point));
    assert_eq!(browser.texts("#tree .selected text"), ["s 11/48"]);
    browser.click("#shuffle");
    assert_eq!(browser.texts(".leaf text").len(), 48);
}

#[test]
#[ignore = "needs chromium on PATH"]
fn the_page_takes_markup_cycles_depth_and_rejections() {
    let mut browser = Browser::start();
    let page = |grammar, input: &str| with_bnf(grammar, "parse g.bnf --format html", input);
    browser.open(page(ANY_WORDS, MARKUP));
    assert_eq!(browser.texts("img").len(), 0);
    assert_eq!(browser.texts(".leaf text").last().unwrap(), "&amp; é😀↵␁.");

    browser.open(page(r#"s ::= s | "a";"#, "a"));
    assert_eq!(browser.texts("#tree text"), ["s 2/2", "a"]);
    browser.click("#tree .ambiguous");
    assert_eq!(browser.texts("#tree text"), ["s 1/2", "↻ s"]);

    for grammar in [r#"s ::= "a" s | "";"#, r#"s ::= "a"*;"#] {
        browser.open(page(grammar, &"a".repeat(20_000)));
        assert!(browser.texts("#tree g").len() < 2000);
        browser.click("#tree .folded");
        assert_eq!(browser.texts("#back:not([hidden])").len(), 1);
    }

    browser.open(spinney("parse english.bnf --format html --lines", "i saw saw\ni saw i"));
    assert_eq!(browser.texts("h1, .fault"), ["No tree", "saw"]);
    browser.eval("inputs.selectedIndex = 1; inputs.dispatchEvent(new Event('change'))");
    assert_eq!(browser.texts("h1"), ["1 tree"]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_name_in_a_diagram_leads_to_its_rule() {
    let mut browser = Browser::start();
    browser.open(with_bnf(r#"s ::= "<b>&amp;" t*; t ::= "t";"#, "diagram g.bnf", ""));
    assert_eq!(browser.texts("#s .terminal text")[0].trim(), r#""<b>&amp;""#);
    browser.click("#s svg a");
    assert_eq!(browser.texts(":target h2"), ["t"]);
}
