use super::read_binary;
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::Result;
use crate::spec::signals::Signals;

/// The circuit in ASCII without its symbols, and the notes. The last of `names` is the output.
fn read(bytes: &[u8], names: &[&str]) -> Result<(String, Vec<String>)> {
    let names: Vec<String> = names.iter().map(ToString::to_string).collect();
    let (signals, mut notes) = (Signals::boolean(names.clone(), names.len() - 1), Notes::default());
    let circuit = read_binary("it", bytes)?.connect(
        &signals,
        (|_| true, false),
        &mut notes,
        &Budget::new(),
    )?;
    let text = String::from_utf8(super::write(&circuit, &signals, false)).unwrap();
    Ok((text.split("i0 ").next().unwrap().to_string(), notes.sentences().to_vec()))
}

#[test]
fn whatever_follows_the_symbols_is_a_comment() {
    // The bytes of the gate are a line break and a `c`.
    let circuit = b"aig 55 54 0 1 1\n110\n\nc";
    let names: Vec<String> = (0..55).map(|at| format!("s{at}")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let plain = read(circuit, &names).unwrap();
    for trailer in [&b"c\nplain\n"[..], b"cn\0\0\0\x02x\0\nABC\n", b"c\n\xff\xfe", b"c"] {
        assert_eq!(read(&[circuit, trailer].concat(), &names).unwrap(), plain);
    }
}

#[test]
fn properties_alone_are_outputs() {
    let (circuit, notes) = read(b"aig 1 1 0 0 0 1\n3\ni0 a\nb0 x\n", &["a", "x"]).unwrap();
    assert_eq!((circuit.as_str(), notes[0].contains("ABC")), ("aag 1 1 0 1 0\n2\n3\n", true));
    for problem in [&b"aig 1 1 0 1 0 1\n2\n3\n"[..], b"aig 1 1 0 0 0 1 1\n2\n3\n"] {
        assert!(read(problem, &["a", "x"]).unwrap_err().message().contains("model-checking"));
    }
}

#[test]
fn letter_case_is_ignored_only_where_the_match_is_unique() {
    let copy_of_second = |first: &str, second: &str, names: &[&str]| {
        let text = format!("aig 2 2 0 1 0\n4\ni0 {first}\ni1 {second}\no0 ack\n");
        read(text.as_bytes(), names).map(|read| read.0.lines().last().unwrap().to_string())
    };
    assert_eq!(copy_of_second("b", "r_0", &["R[0]", "B", "ACK"]).unwrap(), "2");
    assert_eq!(copy_of_second("req", "REQ", &["Req", "req", "Ack"]).unwrap(), "2");
    assert_eq!(copy_of_second("b", "ack", &["Ack", "b", "ack"]).unwrap(), "2");
    for (first, names, cause) in [
        ("b", ["Req", "REQ", "ack"], "reads `req`"),
        ("Req", ["Req", "b", "ack"], "reads `req`"),
        ("req", ["Req", "req", "ack"], "two inputs"),
    ] {
        let error = copy_of_second(first, "req", &names).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
