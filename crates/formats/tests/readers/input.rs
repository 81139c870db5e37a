use std::io::Write;

use homap_formats::{ErrorKind, Input, RawGraph};

use crate::{assert_error, file, graph, show};

const TEXT: &str = "Zo\u{eb} b 1.5\nb c\n";

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn xz(mut bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    lzma_rs::xz_compress(&mut bytes, &mut packed).unwrap();
    packed
}

#[test]
fn every_way_of_saving_a_text_reads_alike() {
    let marked = format!("\u{feff}{TEXT}");
    let forms: [Vec<u8>; 12] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        b"Zo\xeb b 1.5\nb c\n".into(),
        [TEXT.as_bytes(), b"# \x92\n"].concat(),
        TEXT.replace('\n', "\r\n").into(),
        TEXT.replace('\n', "\r").into(),
        TEXT.replace(' ', "\u{a0}").into(),
        format!("{TEXT}\x1a\0\0").into(),
        format!("```text\n{TEXT}```\n").into(),
        gzip(TEXT.as_bytes()),
        xz(TEXT.as_bytes()),
    ];
    for form in forms {
        assert_eq!(show(&graph("g", form)), "Zo\u{eb} b c | Zo\u{eb}-b[weight=1.5] b-c");
    }
}

#[test]
fn line_numbers_survive_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        assert_error(
            RawGraph::read(&file("g", ["a b", "", "# note", "b c x"].join(end))),
            "g:4",
            "`x`",
        );
    }
}

#[test]
fn unusable_files_say_why() {
    for packed in [gzip(TEXT.as_bytes()), xz(TEXT.as_bytes())] {
        assert_error(Input::from_bytes("g", &packed[..packed.len() - 5]), "g", "cut short");
    }
    assert_error(RawGraph::read(&file("g", " \n")), "g", "empty");
    assert_error(RawGraph::read(&file("g", b"\x89PNG\0\x01\x02")), "g", "neither text");
    assert_eq!(Input::open("no/such/file").unwrap_err().kind, ErrorKind::Unreadable);
}

#[test]
fn an_xz_file_that_states_too_much_is_refused_before_unpacking() {
    let mut packed = xz(b"x");
    packed.truncate(12 + 4 * (usize::from(packed[12]) + 1));
    // Each chunk states 2 MiB unpacked and one byte packed.
    packed.extend([0x9f, 0xff, 0xff, 0, 0, 0].repeat(600));
    assert_eq!(Input::from_bytes("g", packed).unwrap_err().kind, ErrorKind::Limit);
}

#[test]
fn a_stream_of_numbers_knows_its_lines() {
    let input = file("n", "2 # size\n1, -2.5;\n\n3 x");
    let mut numbers = input.numbers().unwrap();
    assert_eq!((numbers.order(), numbers.remaining()), (Ok(2), 4));
    assert_eq!(crate::joined(numbers.numbers(3, "costs").unwrap()), "1 -2.5 3");
    assert_error(numbers.number("a cost"), "n:4", "found `x`");
}
