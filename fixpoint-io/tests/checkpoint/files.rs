//! The file: its bytes, damage to it, and how it is replaced.

use std::collections::BTreeMap;
use std::fs;

use fixpoint_io::checkpoint::{Checkpoint, Fault, save};
use serde::{Deserialize, Serialize, Serializer};

use crate::forge::framed;
use crate::{Place, fault};

#[test]
fn the_bytes_are_those_of_the_manual() {
    let place = Place::new();
    save(&place.path, "né", &(300u32, -2i64, Some("a"), 1.0f32)).unwrap();
    assert_eq!(fs::read(&place.path).unwrap(), framed("né", b"\xac\x02\x03\x01\x01a\0\0\x80\x3f"));
    assert_eq!(Checkpoint::open(&place.path).unwrap().identity(), "né");
}

#[test]
fn every_type_of_serde_comes_back() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Unit;
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Pair(u8, i8);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Any {
        Nothing,
        Unsigned(u16, u32, u64, u128),
        Signed(i16, i32, i64, i128),
        Text(String),
        Other {
            flag: bool,
            letter: char,
            floats: (f32, f64),
            map: BTreeMap<u8, Option<Pair>>,
            units: Vec<Unit>,
        },
    }
    let map = [(1, None), (2, Some(Pair(255, -128)))].into();
    let all = vec![
        Any::Nothing,
        Any::Unsigned(u16::MAX, u32::MAX, u64::MAX, u128::MAX),
        Any::Signed(i16::MIN, i32::MIN, i64::MIN, i128::MIN),
        Any::Signed(i16::MAX, i32::MAX, i64::MAX, i128::MAX),
        Any::Text("é".repeat(200_000)),
        Any::Other {
            flag: true, letter: '𝄞', floats: (-0.5, f64::INFINITY), map, units: vec![Unit, Unit]
        },
    ];
    assert!(Place::new().pass::<Vec<Any>>(&all).unwrap() == all);
}

#[test]
fn any_damage_is_refused_with_its_reason() {
    let (place, whole) = (Place::new(), framed("name", b"\x03abc"));
    let refusal = |bytes: &[u8]| fault(place.load::<String>(bytes));
    assert_eq!(place.load::<String>(&whole).unwrap(), "abc");
    for len in 0..whole.len() {
        assert_eq!(refusal(&whole[..len]), Fault::Truncated(len as u64));
    }
    for (at, bit) in (0..8 * whole.len()).map(|bit| (bit / 8, bit % 8)) {
        let mut bytes = whole.clone();
        bytes[at] ^= 1 << bit;
        match (at, refusal(&bytes)) {
            (0..8, Fault::Foreign) | (8..12, Fault::Newer(_)) | (12..22, Fault::Truncated(_)) => {}
            (8.., Fault::Damaged(_)) => {}
            other => panic!("{other:?}"),
        }
    }
    assert!(matches!(refusal(&[&whole[..], b"\n"].concat()), Fault::Damaged(_)));
    assert_eq!(refusal(b"\x89FIXPT\r\n\x03\0\0\0"), Fault::Newer(3));
    let message = place.load::<String>(b"1 2 3\n").unwrap_err().to_string();
    assert_eq!(message, format!("{}: this is not a Fixpoint checkpoint", place.path.display()));
    assert_eq!(fault(Checkpoint::open(place.folder.path())), Fault::NotAFile);
}

#[test]
fn a_failed_save_keeps_the_previous_file_and_leaves_nothing() {
    struct Refusing;
    impl Serialize for Refusing {
        fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            Err(serde::ser::Error::custom("no"))
        }
    }
    let place = Place::new();
    save(&place.path, "", "old").unwrap();
    assert!(matches!(fault(save(&place.path, "", &("x".repeat(1 << 20), Refusing))), Fault::Unsavable(_)));
    assert!(matches!(fault(save(&place.path, &"x".repeat(1 << 16), "new")), Fault::Unsavable(_)));
    assert_eq!(fault(save(place.folder.path(), "", "new")), Fault::NotAFile);
    assert!(save(place.folder.path().join("no/such"), "", "new").is_err());
    assert_eq!((place.read::<String>().unwrap().as_str(), place.files()), ("old", 1));
}

/// Runs itself again under a limit on the size of files, which makes a write fail as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_write_keeps_the_previous_file_and_leaves_nothing() {
    if let Some(path) = std::env::var_os("LIMITED_CHECKPOINT") {
        let error = save(path, "", &"x".repeat(1 << 20)).unwrap_err();
        let too_large = std::io::ErrorKind::FileTooLarge;
        assert!(matches!(error.cause(), fixpoint_io::Cause::Io(error) if error.kind() == too_large));
        return;
    }
    let place = Place::new();
    save(&place.path, "", "old").unwrap();
    let output = std::process::Command::new("sh")
        .args(["-c", r#"trap '' XFSZ; ulimit -f 64; exec "$0" a_failed_write"#])
        .arg(std::env::current_exe().unwrap())
        .env("LIMITED_CHECKPOINT", &place.path)
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
    assert_eq!((place.read::<String>().unwrap().as_str(), place.files()), ("old", 1));
}

#[test]
fn the_next_save_clears_what_a_killed_one_left() {
    let place = Place::new();
    fs::write(place.folder.path().join(".state.saving"), [7; 1000]).unwrap();
    assert_eq!((place.pass::<String>(&"new").unwrap().as_str(), place.files()), ("new", 1));
}

#[test]
fn saves_side_by_side_take_turns() {
    let place = Place::new();
    save(&place.path, "", "first").unwrap();
    let first = Checkpoint::open(&place.path).unwrap();
    std::thread::scope(|scope| {
        for letter in ["a", "b", "c"] {
            let (place, text) = (&place, letter.repeat(300_000));
            scope.spawn(move || {
                (0..10).for_each(|_| assert_eq!(place.pass::<String>(&text).unwrap().len(), 300_000))
            });
        }
    });
    assert_eq!((first.read::<String>().unwrap().as_str(), place.files()), ("first", 1));
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let place = Place::new();
    let link = place.folder.path().join("link");
    save(&place.path, "", "old").unwrap();
    fs::set_permissions(&place.path, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&place.path, &link).unwrap();
    save(&link, "", "new").unwrap();
    assert!(link.is_symlink() && place.read::<String>().unwrap() == "new");
    assert_eq!(place.path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}
