//! Checkpoints that are wrong inside, with the right length and checksum. The fuzz target makes them too.

/// A [`World`](super::world::World) as version 1 of the format has it. It must never be written anew.
pub const VERSION_1: &[u8] = include_bytes!("world-v1.checkpoint");

/// A checkpoint around `payload`, as docs/checkpoints.md specifies it.
pub fn framed(identity: &str, payload: &[u8]) -> Vec<u8> {
    let mut file = b"\x89FIXPT\r\n\x02\0\0\0".to_vec();
    file.extend((identity.len() as u16).to_le_bytes());
    file.extend((payload.len() as u64).to_le_bytes());
    file.extend(identity.as_bytes().iter().chain(payload));
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

/// [`VERSION_1`] with one change to its payload for every four bytes of `changes`: where, how, and with what.
pub fn forged(changes: &[u8]) -> Vec<u8> {
    let mut payload = VERSION_1[22 + "world".len()..VERSION_1.len() - 4].to_vec();
    for &[low, high, how, byte] in changes.as_chunks().0.iter().take(64) {
        let at = usize::from(u16::from_le_bytes([low, high])) % payload.len();
        match how % 8 {
            0 => payload[at] = byte,
            1 | 2 => payload[at] = byte % 12,
            3 => payload[at] ^= 1 << (byte % 8),
            4 => payload.insert(at, byte),
            5 => _ = payload.remove(at),
            // A large number in place of a small one.
            6 => _ = payload.splice(at..at, vec![0xff; usize::from(byte % 10)]),
            // An option of a few bytes becomes none.
            _ => _ = payload.splice(at..payload.len().min(at + 1 + usize::from(byte % 8)), [0]),
        }
    }
    framed("world", &payload)
}
