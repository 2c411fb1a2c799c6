//! Headless Chromium, driven through the DevTools protocol on a pipe. It opens local files only.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: [&str; 10] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--disable-smooth-scrolling",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
];

pub(crate) struct Browser {
    process: Child,
    messages: Receiver<Value>,
    folder: TempDir,
    session: Option<Value>,
    calls: u64,
    /// Exceptions, console messages and requests for anything but the page.
    pub(crate) errors: Vec<Value>,
}

impl Browser {
    /// Starts the Chromium on PATH. If there is none, prints that the test is skipped, bypassing the harness's output
    /// capture.
    pub(crate) fn start() -> Option<Self> {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let names = ["chromium", "chromium-browser", "google-chrome"];
        let mut programs = std::env::split_paths(&path).flat_map(|folder| names.map(|name| folder.join(name)));
        let Some(program) = programs.find(|program| program.is_file()) else {
            _ = writeln!(std::io::stderr(), "skipped: the report's browser test needs chromium on PATH");
            return None;
        };
        let folder = tempfile::tempdir().unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3, and answers on 4.
        let mut command = Command::new("sh");
        command.args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null"#]).arg(program).args(FLAGS);
        command.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
        command.args(is_root.then_some("--no-sandbox")).arg("about:blank");
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (answers, (sender, messages)) = (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            answers
                .split(0)
                .map_while(Result::ok)
                .try_for_each(|text| sender.send(serde_json::from_slice(&text).unwrap()))
        });
        let mut browser = Self { process, messages, folder, session: None, calls: 0, errors: Vec::new() };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attached =
            browser.call("Target.attachToTarget", json!({ "targetId": target["targetId"], "flatten": true }));
        browser.session = Some(attached["sessionId"].clone());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    fn send(&mut self, method: &str, params: Value) -> std::io::Result<()> {
        self.calls += 1;
        let mut message = json!({ "id": self.calls, "method": method, "params": params });
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes())
    }

    fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(Duration::from_secs(180)).expect("Chromium should answer");
            let is_error = match message["method"].as_str() {
                Some("Runtime.exceptionThrown" | "Runtime.consoleAPICalled") => true,
                Some("Log.entryAdded") => message["params"]["entry"]["level"] == "error",
                Some("Network.requestWillBeSent") => message["params"]["type"] != "Document",
                _ => false,
            };
            if is_error {
                self.errors.push(message);
            } else if is_wanted(&message) {
                return message;
            }
        }
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params).unwrap();
        let id = self.calls;
        let answer = self.wait_for(|message| message["id"] == id);
        assert!(answer["error"].is_null(), "{method}: {answer}");
        answer["result"].clone()
    }

    /// Saves `content` as a file called `name`, and shows it in a window `width` pixels wide.
    pub(crate) fn open(&mut self, name: &str, content: &str, width: u32) {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        let screen = json!({ "width": width, "height": 1400, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", screen);
        self.send("Page.navigate", json!({ "url": format!("file://{}", path.display()) })).unwrap();
        self.wait_for(|message| message["method"] == "Page.loadEventFired");
    }

    /// The value of a JavaScript expression, once the page has drawn what is pending.
    pub(crate) fn evaluate(&mut self, expression: &str) -> Value {
        let frame = "await new Promise(requestAnimationFrame)";
        let expression = format!("(async () => {{ {frame}; {frame}; return {expression}; }})()");
        let answer = self
            .call("Runtime.evaluate", json!({ "expression": expression, "awaitPromise": true, "returnByValue": true }));
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].clone()
    }

    fn mouse(&mut self, mut event: Value, [x, y]: [f64; 2]) {
        (event["x"], event["y"]) = (json!(x), json!(y));
        self.call("Input.dispatchMouseEvent", event);
    }

    pub(crate) fn hover(&mut self, at: [f64; 2]) {
        self.mouse(json!({ "type": "mouseMoved" }), at);
    }

    pub(crate) fn wheel(&mut self, at: [f64; 2], distance: f64, with_ctrl: bool) {
        let modifiers = if with_ctrl { 2 } else { 0 };
        self.mouse(json!({ "type": "mouseWheel", "deltaX": 0, "deltaY": distance, "modifiers": modifiers }), at);
    }

    /// Presses and releases a key, which is named as in a `KeyboardEvent`.
    pub(crate) fn press(&mut self, key: &str) {
        let codes = [
            ("Tab", 9),
            ("Enter", 13),
            ("Escape", 27),
            (" ", 32),
            ("ArrowLeft", 37),
            ("ArrowUp", 38),
            ("ArrowRight", 39),
            ("ArrowDown", 40),
        ];
        let code = codes.into_iter().find(|it| it.0 == key).map_or(0, |it| it.1);
        let text = if key == "Enter" { "\r" } else { Some(key).filter(|key| key.chars().count() == 1).unwrap_or("") };
        self.call(
            "Input.dispatchKeyEvent",
            json!({ "type": "keyDown", "key": key, "windowsVirtualKeyCode": code, "text": text }),
        );
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyUp", "key": key, "windowsVirtualKeyCode": code }));
    }

    pub(crate) fn type_text(&mut self, text: &str) {
        self.call("Input.insertText", json!({ "text": text }));
    }

    /// Presses Tab until an element that matches `selector` has the focus.
    #[track_caller]
    pub(crate) fn tab_to(&mut self, selector: &str) {
        let is_reached = |_| {
            self.press("Tab");
            self.evaluate(&format!("document.activeElement.matches({selector:?})")) == true
        };
        assert!((0..80).any(is_reached), "the keyboard does not reach {selector}");
    }

    pub(crate) fn set_dark(&mut self, is_dark: bool) {
        let feature = json!({ "name": "prefers-color-scheme", "value": if is_dark { "dark" } else { "light" } });
        self.call("Emulation.setEmulatedMedia", json!({ "features": [feature] }));
    }

    /// Prints the page on paper of this width and height in inches, and returns the path of the PDF.
    pub(crate) fn print(&mut self, [width, height]: [f64; 2]) -> PathBuf {
        let printed = self.call("Page.printToPDF", json!({ "paperWidth": width, "paperHeight": height }));
        let path = self.folder.path().join("printed.pdf");
        std::fs::write(&path, BASE64_STANDARD.decode(printed["data"].as_str().unwrap()).unwrap()).unwrap();
        path
    }

    /// A drag that ends where it began is a click.
    pub(crate) fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        for (kind, at) in [("mousePressed", from), ("mouseMoved", to), ("mouseReleased", to)] {
            self.mouse(json!({ "type": kind, "button": "left", "clickCount": 1 }), at);
        }
    }

    /// Scrolls the first element that matches `selector` and is not hidden into view, and clicks its middle.
    pub(crate) fn click(&mut self, selector: &str) {
        let element = format!("[...document.querySelectorAll({selector:?})].find(it => it.getClientRects().length)");
        self.evaluate(&format!("{element}.scrollIntoView({{ block: 'nearest', behavior: 'instant' }})"));
        let middle = "(it => [it.x + it.width / 2, it.y + it.height / 2])";
        let at =
            serde_json::from_value(self.evaluate(&format!("{middle}({element}.getBoundingClientRect())"))).unwrap();
        self.drag(at, at);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        _ = self.send("Browser.close", json!({}));
        // The pipe closes when the browser has exited.
        while self.messages.recv_timeout(Duration::from_secs(20)).is_ok() {}
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
