use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::thread;

use tempfile::tempdir;

use super::*;

/// The SHA-256 of "abc", from FIPS 180.
const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const GOOD: &str = "200 OK\r\nContent-Length: 3\r\n\r\nabc";

/// Asks `store` for a file from a loopback server that gives `reply`. Returns the outcome and the request line, if any.
fn require(store: &Store, reply: &'static str) -> (Result<PathBuf>, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let server = thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        let head: Vec<String> =
            BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        if !head.is_empty() {
            stream.write_all(format!("HTTP/1.1 {reply}").as_bytes()).unwrap();
        }
        (listener, head.into_iter().next().unwrap_or_default())
    });
    let outcome = store.require(&Source {
        name: "some/abc.txt",
        folder: &format!("http://{address}/files"),
        remote_name: None,
        sha256: ABC,
    });
    // Releases the server if it was not asked. Its listener stays open until it is joined.
    drop(std::net::TcpStream::connect(address).unwrap());
    (outcome, server.join().unwrap().1)
}

#[test]
fn downloads_once_and_replaces_a_damaged_copy() {
    let folder = tempdir().unwrap();
    let store = Store { folder: folder.path().join("cache"), closed: None };
    let (path, request) = require(&store, GOOD);
    let path = path.unwrap();
    assert_eq!(request, "GET /files/abc.txt HTTP/1.1");
    assert_eq!(fs::read(&path).unwrap(), b"abc");

    let (again, request) = require(&store, GOOD);
    assert_eq!((again.unwrap(), request), (path.clone(), String::new()));

    fs::write(&path, "ab").unwrap();
    assert_eq!(fs::read(require(&store, GOOD).0.unwrap()).unwrap(), b"abc");
}

#[test]
fn a_bad_reply_leaves_nothing_behind() {
    let folder = tempdir().unwrap();
    let store = Store { folder: folder.path().into(), closed: None };
    for (reply, cause) in [
        ("200 OK\r\nContent-Length: 3\r\n\r\nabd", "has SHA-256"),
        ("200 OK\r\nContent-Length: 3\r\n\r\na", "cannot download"),
        ("404 Not Found\r\nContent-Length: 0\r\n\r\n", "404"),
    ] {
        let message = format!("{:#}", require(&store, reply).0.unwrap_err());
        assert!(message.contains(cause) && message.contains("abc.txt"), "{message}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}

#[test]
fn a_closed_store_neither_asks_nor_writes() {
    let folder = tempdir().unwrap();
    let store = Store { folder: folder.path().into(), closed: Some("WEBER_DATA is set") };
    let path = folder.path().join("some/abc.txt");
    fs::create_dir(folder.path().join("some")).unwrap();
    for fault in ["is missing", "has the wrong SHA-256"] {
        let (outcome, request) = require(&store, GOOD);
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(fault) && message.contains("WEBER_DATA"), "{message}");
        assert_eq!(request, "");
        assert_ne!(fs::read(&path).unwrap_or_default(), b"abc");
        fs::write(&path, "other").unwrap();
    }
}
