//! Opening the connections that timely then uses. Its own way would wait for ever, and accept any process.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use crate::{Config, Error, Trouble};

const MAGIC: &[u8; 8] = b"fixpoint";
const RETRY: Duration = Duration::from_millis(10);
/// How long a caller may take to say who it is.
const GREETING: Duration = Duration::from_secs(2);

/// The two connections to another process: one for timely, and one for signs of life.
pub(crate) type Pair = [TcpStream; 2];

/// What each end of a connection says first.
struct Greeting {
    process: usize,
    /// Which of the [`Pair`] this is.
    line: usize,
    /// A hash of all that must agree.
    agreement: u64,
}

impl Greeting {
    fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        let words = [self.process as u64, self.line as u64, self.agreement].map(u64::to_le_bytes);
        stream.write_all(&[MAGIC, words.as_flattened()].concat())
    }

    fn receive(mut stream: &TcpStream, patience: Duration) -> io::Result<Self> {
        let mut words = [[0; 8]; 4];
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(patience))?;
        stream.read_exact(words.as_flattened_mut())?;
        stream.set_read_timeout(None)?;
        let [_, process, line, agreement] = words.map(u64::from_le_bytes);
        let greeting = Self { process: process as usize, line: line as usize, agreement };
        if words[0] == *MAGIC && line < 2 { Ok(greeting) } else { Err(io::ErrorKind::InvalidData.into()) }
    }
}

/// Connects to each earlier process, and is called by each later one. This process's own entry is `None`.
///
/// A process that differs is blamed only after all have been heard, so that each of them learns of it.
pub(crate) fn connect(config: &Config) -> Result<Vec<Option<Pair>>, Error> {
    let (own, count) = (config.process, config.addresses.len());
    if own >= count {
        return Err(Error::Mismatch(format!("there is no process {own} among {count} addresses")));
    }
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), &config.addresses, &config.identity).hash(&mut hasher);
    let (agreement, began) = (hasher.finish(), Instant::now());
    let listen = || {
        TcpListener::bind(&config.addresses[own])
            .and_then(|socket| socket.set_nonblocking(true).map(|()| socket))
    };
    let listener = (own + 1 < count)
        .then(listen)
        .transpose()
        .map_err(|error| config.blame(own, Trouble::Listen(error.to_string())))?;

    let mut lines: Vec<[Option<TcpStream>; 2]> = (0..count).map(|_| [None, None]).collect();
    let (mut differing, mut heard) = (None, vec![false; count]);
    let is_missing = |lines: &[[Option<_>; 2]], process: usize| {
        process != own && lines[process].iter().any(Option::is_none)
    };
    loop {
        // A process that has gone may be started again.
        if differing.is_none() {
            lines.iter_mut().for_each(forget_if_closed);
        }
        let is_awaited =
            |&process: &usize| is_missing(&lines, process) && !(differing.is_some() && heard[process]);
        let Some(missing) = (0..count).find(is_awaited) else { break };
        let Some(patience) = config.join_timeout.checked_sub(began.elapsed()).filter(|left| !left.is_zero())
        else {
            return Err(
                differing.unwrap_or_else(|| config.blame(missing, Trouble::Absent(config.join_timeout)))
            );
        };
        let greet = |stream: &TcpStream, line| Greeting { process: own, line, agreement }.send(stream);
        let outcome = match listener.as_ref().map(TcpListener::accept) {
            Some(Ok((stream, _))) => Greeting::receive(&stream, GREETING)
                .and_then(|theirs| greet(&stream, theirs.line).map(|()| (stream, theirs))),
            Some(Err(error)) if missing > own => Err(error),
            _ => call(&config.addresses[missing], patience).and_then(|stream| {
                greet(&stream, usize::from(lines[missing][0].is_some()))?;
                let theirs = Greeting::receive(&stream, patience)?;
                // A socket that calls a free port of its own machine can be connected to itself.
                if theirs.process == missing {
                    Ok((stream, theirs))
                } else {
                    Err(io::ErrorKind::InvalidData.into())
                }
            }),
        };
        let Ok((stream, theirs)) = outcome else {
            std::thread::sleep(RETRY);
            continue;
        };
        let Some(pair) = lines.get_mut(theirs.process) else {
            return Err(config.blame(theirs.process, Trouble::Differs));
        };
        if differing.is_none() {
            forget_if_closed(pair);
        }
        if theirs.process == own || pair[theirs.line].is_some() {
            let twice = Error::Mismatch(format!("two of them were started as process {}", theirs.process));
            return Err(differing.unwrap_or(twice));
        }
        if theirs.agreement != agreement {
            differing.get_or_insert_with(|| config.blame(theirs.process, Trouble::Differs));
        }
        pair[theirs.line] = Some(stream);
        heard[theirs.process] |= theirs.line == 1;
    }
    differing.map_or_else(|| Ok(lines.into_iter().map(|[data, pulse]| Some([data?, pulse?])).collect()), Err)
}

fn forget_if_closed(pair: &mut [Option<TcpStream>; 2]) {
    let is_closed = |stream: &TcpStream| {
        let peeked = stream.set_nonblocking(true).and_then(|()| stream.peek(&mut [0]));
        let is_open =
            peeked.map_or_else(|error| error.kind() == io::ErrorKind::WouldBlock, |count| count > 0);
        stream.set_nonblocking(false).is_err() || !is_open
    };
    if pair.iter().flatten().any(is_closed) {
        *pair = [None, None];
    }
}

fn call(address: &str, patience: Duration) -> io::Result<TcpStream> {
    let mut attempts =
        address.to_socket_addrs()?.map(|address| TcpStream::connect_timeout(&address, patience));
    attempts.find(Result::is_ok).unwrap_or(Err(io::ErrorKind::ConnectionRefused.into()))
}
