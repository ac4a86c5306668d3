//! `verify lsp`, driven by a small client, and by Neovim.

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

const URI: &str = "file:///my%20programs/a.imp";

struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Client {
    fn open(text: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_verify"));
        command
            .args(["lsp", "--stdio", "--jobs", "1", "--timeout", "600"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut client = Client { replies: BufReader::new(server.stdout.take().unwrap()), server };
        assert_eq!(
            client.ask("initialize", json!({"capabilities": {}}))["result"]["capabilities"]["hoverProvider"],
            true
        );
        client.tell("initialized", json!({}));
        client.tell(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": URI, "languageId": "imp", "version": 1, "text": text}}),
        );
        client
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Value {
        serde_json::to_value(Message::read(&mut self.replies).unwrap().expect("the server is running")).unwrap()
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.to_owned(), parameters).into());
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.send(Request::new(1.into(), method.to_owned(), parameters).into());
        std::iter::repeat_with(|| self.receive()).find(|message| message["id"] == 1).unwrap()
    }

    fn ask_at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let position = json!({"line": line, "character": character});
        let range = json!({"start": position, "end": position});
        let parameters =
            json!({"textDocument": {"uri": URI}, "position": position, "range": range, "context": {"diagnostics": []}});
        self.ask(&format!("textDocument/{method}"), parameters)["result"].take()
    }

    fn change(&mut self, version: u32, text: &str) {
        self.tell(
            "textDocument/didChange",
            json!({"textDocument": {"uri": URI, "version": version}, "contentChanges": [{"text": text}]}),
        );
    }

    /// The next diagnostics that are published, which must be for this version.
    fn diagnostics(&mut self, version: u32) -> Value {
        let mut published = self.receive()["params"].take();
        assert_eq!((&published["uri"], &published["version"]), (&json!(URI), &json!(version)));
        published["diagnostics"].take()
    }

    fn close(mut self) {
        self.ask("shutdown", Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

#[test]
fn errors_and_failed_checks_follow_the_text() {
    let mut client = Client::open("int é = 1;\r\n/* 🙂 */ assert é == 2;");
    let failed = &client.diagnostics(1)[0];
    assert_eq!((&failed["code"], &failed["range"]["start"]), (&json!("assert"), &json!({"line": 1, "character": 9})));
    let hover = client.ask_at("hover", 1, 10)["contents"]["value"].to_string();
    assert!(hover.contains("failed") && hover.contains("é = 1"), "{hover}");

    client.change(2, "int é = 1\nassert é == 1;");
    assert_eq!(client.diagnostics(2)[0]["code"], "syntax");
    let edit = &client.ask_at("codeAction", 0, 0)[0]["edit"]["changes"][URI][0];
    assert_eq!((&edit["newText"], &edit["range"]["end"]["character"]), (&json!(";"), &json!(9)));

    client.change(3, "int é = 1;\nassert é == 1;");
    assert_eq!(client.diagnostics(3), json!([]));
    client.close();
}

#[test]
fn a_change_cancels_the_work_on_the_old_text() {
    let mut client = Client::open("assume x > 0 && y > 0 && z > 0; assert x * x * x + y * y * y != z * z * z;");
    client.ask_at("hover", 0, 0);
    client.change(2, "assert 1 > 2;");
    // The one worker gets to the new text only once it has dropped the old.
    let failure = std::iter::repeat_with(|| client.receive())
        .find(|message| message["params"]["diagnostics"][0]["code"] == "assert");
    assert_eq!(failure.unwrap()["params"]["version"], 2);
    client.close();
}

#[test]
fn names_lead_to_their_definitions() {
    let mut client = Client::open("int f(int x) { return x; }\nint x, f;\n{ bool x; f = f(1); x = !x; }\nx++;");
    for (line, character, expected) in
        [(0, 22, [0, 10]), (2, 10, [1, 7]), (2, 14, [0, 4]), (2, 20, [2, 7]), (3, 0, [1, 4])]
    {
        let start = &client.ask_at("definition", line, character)["range"]["start"];
        assert_eq!([&start["line"], &start["character"]], expected, "{line}:{character}");
    }
    client.close();
}

#[test]
fn a_text_with_errors_is_still_coloured() {
    let mut client = Client::open("/*é\n*/ int f(");
    let expected = [[0, 0, 3, 6, 0], [1, 0, 2, 6, 0], [0, 3, 3, 1, 0], [0, 4, 1, 2, 0]];
    assert_eq!(client.ask_at("semanticTokens/full", 0, 0)["data"], json!(expected.concat()));
    client.close();
}

#[test]
fn bad_requests_get_errors_and_the_server_goes_on() {
    let mut client = Client::open("x = 1;");
    assert_eq!(client.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(client.ask("textDocument/hover", json!({"position": 3}))["error"]["code"], -32602);
    client.tell("textDocument/didChange", json!(7));
    assert_eq!(client.ask_at("definition", 99, 99), Value::Null);
    client.close();
}

#[test]
#[ignore = "needs nvim"]
fn neovim_shows_a_failure_and_applies_a_fix() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("é x.imp");
    std::fs::write(&file, "int größe = 1;\n/* 🙂 */ assert gröse == 2;\n").unwrap();
    let script = concat!("luafile ", env!("CARGO_MANIFEST_DIR"), "/tests/cli/neovim.lua");
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-c", script]).arg(file).env("VERIFY", env!("CARGO_BIN_EXE_verify"));
    let output = neovim.env("XDG_STATE_HOME", folder.path()).output().expect("nvim is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
