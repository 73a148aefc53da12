//! The readers, against what their files plainly say.

use std::collections::HashMap;
use std::io::{Cursor, Write};
use std::num::NonZeroUsize;

use fixpoint_core::NodeId;
use fixpoint_io::{Cause, Edge, Error, Input, Names, Update, UpdateReader, Weight, read_edges, read_labels};
use flate2::{Compression, write::GzEncoder};

fn input(text: impl AsRef<[u8]>) -> Input {
    Input::from_reader("file", Cursor::new(text.as_ref().to_vec()))
}

fn gzip(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn read<W: Weight>(text: impl AsRef<[u8]>, columns: &str) -> Result<(Names, Vec<Edge<W>>), Error> {
    let (mut names, mut edges) = (Names::new(), Vec::new());
    read_edges(input(text), &columns.parse().unwrap(), &mut names, &mut edges)?;
    Ok((names, edges))
}

/// The edges as `tail>head:weight`, or the error.
fn shown(text: impl AsRef<[u8]>, columns: &str) -> String {
    read::<f64>(text, columns).map_or_else(
        |error| error.to_string(),
        |(names, edges)| {
            let show = |edge: &Edge<f64>| {
                format!("{}>{}:{}", names.name(edge.tail), names.name(edge.head), edge.weight)
            };
            edges.iter().map(show).collect::<Vec<_>>().join(" ")
        },
    )
}

fn random_name(rng: &mut fastrand::Rng) -> String {
    match rng.u8(..8) {
        0 => format!("0{}", rng.u8(..)),
        1 => format!("{}é", rng.u8(..)),
        2 => (rng.u128(..1 << 70) >> rng.u32(..70)).to_string(),
        3 => ((1 << 20) + rng.u32(..300_000)).to_string(),
        _ => rng.u32(..5000).to_string(),
    }
}

#[test]
fn a_long_mixed_file_reads_the_same_on_any_number_of_threads() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut text, mut numbers, mut expected) = (String::new(), HashMap::new(), Vec::new());
    for _ in 0..200_000 {
        let ends = [random_name(&mut rng), random_name(&mut rng)];
        let weights =
            [("", 1.0), (" ", 1.0), (" 7", 7.0), ("\t0.25 9", 0.25), (" 012", 12.0), ("  -3e2 # x", -300.0)];
        let (written, weight) = weights[rng.usize(..weights.len())];
        let (blank, end) = ([" ", "\t", "  "][rng.usize(..3)], ["\n", "\r\n", "\n\n% 1 2\n"][rng.usize(..3)]);
        text += &format!("{}{blank}{}{written}{end}", ends[0], ends[1]);
        let [tail, head] = ends.map(|name| {
            let next = NodeId(numbers.len() as u32);
            *numbers.entry(name).or_insert(next)
        });
        expected.push((tail, head, weight));
    }
    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let (names, edges) = read::<f64>(&text, "1,2,3").unwrap();
            assert!(
                edges.iter().map(|edge| (edge.tail, edge.head, edge.weight)).eq(expected.iter().copied())
            );
            assert_eq!(names.len(), numbers.len());
            for (name, &node) in &numbers {
                assert_eq!((names.find(&name[..]), &names.name(node).to_string()), (Some(node), name));
            }
            let (_, bare) = read::<()>(&text, "1,2,3").unwrap();
            assert!(
                bare.iter()
                    .map(|edge| (edge.tail, edge.head))
                    .eq(expected.iter().map(|edge| (edge.0, edge.1)))
            );
            let error = read::<f64>(format!("{text}1 2 x\n{text}3\n"), "1,2,3").unwrap_err();
            assert_eq!(error.line(), Some(text.lines().count() as u64 + 1));
        });
    }
}

#[test]
fn truncated_names_are_forgotten_and_the_others_stay() {
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut names, mut list) = (Names::new(), Vec::<String>::new());
    for _ in 0..5000 {
        let name = random_name(&mut rng);
        let place = list.iter().position(|known| *known == name).unwrap_or(list.len());
        assert_eq!(names.intern(&name[..]).unwrap().index(), place);
        list.extend((place == list.len()).then_some(name));
        if rng.u8(..20) == 0 {
            let len = list.len().saturating_sub(rng.usize(..20));
            names.truncate(len);
            assert!(list.drain(len..).all(|name| names.find(&name[..]).is_none()));
        }
    }
}

#[test]
fn a_file_saved_another_way_reads_the_same() {
    let marked = "\u{feff}1 b 2\r\nb 007\r\n";
    for text in
        [b"1 b 2\nb 007".to_vec(), marked.into(), gzip(marked), [gzip("1 b 2\n"), gzip("b 007\n")].concat()]
    {
        assert_eq!(shown(text, "1,2,3"), "1>b:2 b>007:1");
    }
    assert_eq!(shown("", "1,2,3"), "");
}

#[test]
fn quotes_comments_and_columns() {
    assert_eq!(
        shown("\"New York\" \"a \"\"b\"\"\" 2\nx #tag # why\n", "1,2,3"),
        "New York>a \"b\":2 x>#tag:1"
    );
    assert_eq!(shown("# about\nw to from\n5 a b\n", "from,to,w"), "b>a:5");
    assert_eq!(shown("1 2 3\n4 5 6\n7 8 9\n", "1,2"), "1>2:1 4>5:1 7>8:1");
    assert_eq!(shown("1 2 3\n4 5 6\n7 8 9\n", "3,1,2"), "3>1:2 6>4:5 9>7:8");
    assert_eq!(
        shown("\nfrom to\n", "from,head"),
        "file, line 2: the header must name the column \"head\" once"
    );
    assert_eq!(
        shown("from to\na b\nc\n", "from,to"),
        "file, line 3: the head is missing; --skip-incomplete skips and counts such rows"
    );
}

#[test]
fn damage_is_refused_with_its_line() {
    let cases: [(&[u8], &str); 10] = [
        (b"1 2\0", "NUL"),
        (b"1", "the head is missing"),
        (b"\"\" 2", "the tail is missing"),
        (b"1 2 NaN", "not a finite number"),
        (b"1 2 1e999", "not a finite number"),
        (b"1 2 3x", "not a finite number"),
        (b"1 2 9007199254740993", "cannot hold exactly"),
        (b"1 2 -9007199254740993.0", "cannot hold exactly"),
        (b"1 \"2", "double quote"),
        (b"1 \xc3\xbc\xfc", "not UTF-8"),
    ];
    for (line, cause) in cases {
        let message = shown([b"1 2 3\n# note\n", line, b"\n100 200 300\n"].concat(), "1,2,3");
        assert!(message.starts_with("file, line 3: ") && message.contains(cause), "{message}");
    }
    assert_eq!(shown("a b 9007199254740994\n", "1,2,3"), "a>b:9007199254740994");
    assert_eq!(read::<()>("1 2 heavy\n", "1,2,3").unwrap().1.len(), 1);

    let archive = gzip("1 2\n".repeat(1000));
    assert!(matches!(read::<()>(&archive[..archive.len() - 5], "1,2").unwrap_err().cause(), Cause::Io(_)));
    let endless = Input::from_reader("file", std::io::repeat(b'x'));
    let error = read_labels(endless, &mut Names::new(), |_, _| Ok(())).unwrap_err();
    assert!(matches!(error.cause(), Cause::LineTooLong(_)));
}

/// The lines of each batch's updates, or the line of its error.
fn batches(text: &str, size: usize) -> Vec<Result<Vec<u64>, u64>> {
    let (mut reader, mut names) =
        (UpdateReader::new(input(text), NonZeroUsize::new(size)).unwrap(), Names::new());
    std::iter::from_fn(|| reader.next_batch::<f64>(&mut names).transpose())
        .map(|batch| Ok(batch.map_err(|error| error.line().unwrap())?.iter().map(|(line, _)| line).collect()))
        .collect()
}

#[test]
fn batches_end_at_commit_at_their_size_and_with_the_input() {
    assert_eq!(batches("+ a\n\ncommit\ncommit\n+ b", 0), [Ok(vec![1]), Ok(vec![]), Ok(vec![5])]);
    assert_eq!(batches("+ a\ncommit\n+ b\n+ c\n+ d\n", 2), [Ok(vec![1]), Ok(vec![3, 4]), Ok(vec![5])]);
    assert_eq!(batches("+ a\nwhat\n+ \"\n+ b\ncommit\n+ c\n", 0), [Err(2), Ok(vec![6])]);
    assert_eq!(batches("+\n+ a\n+ b\nlabel b\n+ c\n", 2), [Err(1), Err(4), Ok(vec![5])]);
}

#[test]
fn only_updates_that_add_something_bring_names() {
    let text = "add a b\nd a x\n- a b\nlabel c \"x y\"\n- y\ndel c\ncommit\n+ p q\n+ q r inf\n";
    let (mut reader, mut names) = (UpdateReader::new(input(text), None).unwrap(), Names::new());
    let batch = reader.next_batch(&mut names).unwrap().unwrap();
    let [a, b, c] = [0, 1, 2].map(NodeId);
    let expected = [
        Update::InsertEdge(a, b, 1.0),
        Update::RemoveUnknown,
        Update::RemoveEdge(a, b),
        Update::Label(c, "x y".into()),
        Update::RemoveUnknown,
        Update::RemoveNode(c),
    ];
    assert!(batch.iter().map(|(_, update)| update).eq(&expected));
    assert_eq!(reader.next_batch::<f64>(&mut names).unwrap_err().line(), Some(9));
    assert_eq!(names.len(), 3);
}
