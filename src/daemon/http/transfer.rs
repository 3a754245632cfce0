//! Whole files, to and from a browser.

use crate::error::Result;
use crate::os::threads::spawn;
use axum::body::{Body, BodyDataStream, Bytes};
use axum::http::header::{self, HeaderName};
use futures_util::StreamExt;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::time::Duration;
use tokio::runtime::Handle;
use tokio::sync::mpsc;

const PIECE: usize = 64 << 10;
const PIECE_TIMEOUT: Duration = Duration::from_secs(30);

/// The header that names the file. The name may be in any script, so it is percent-encoded (RFC 8187).
pub fn attachment(name: &str) -> [(HeaderName, String); 1] {
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let name: String = name.bytes().map(encoded).collect();
    [(header::CONTENT_DISPOSITION, format!("attachment; filename*=UTF-8''{name}"))]
}

/// A body that is written on a thread of its own, as fast as the client takes it. A failure breaks the download
/// off, so that half a file cannot pass for a whole one.
pub fn streamed(write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static) -> Result<Body> {
    let (pieces, mut queue) = mpsc::channel(4);
    spawn("download", move || {
        let mut out = BufWriter::with_capacity(PIECE, Pipe(pieces.clone()));
        if let Err(error) = write(&mut out).and_then(|()| out.flush()) {
            let _ = pieces.blocking_send(Err(error));
        }
    })?;
    Ok(Body::from_stream(futures_util::stream::poll_fn(move |context| queue.poll_recv(context))))
}

struct Pipe(mpsc::Sender<io::Result<Vec<u8>>>);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.blocking_send(Ok(bytes.to_vec())).map(|()| bytes.len()).map_err(|_| ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A request's body, to be read off the server's thread. One that breaks off or stalls ends in `UnexpectedEof`.
pub fn uploaded(body: Body) -> impl Read + Send + 'static {
    Upload { pieces: body.into_data_stream(), piece: Bytes::new(), runtime: Handle::current() }
}

struct Upload {
    pieces: BodyDataStream,
    piece: Bytes,
    runtime: Handle,
}

impl Read for Upload {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.piece.is_empty() {
            self.piece =
                match self.runtime.block_on(async { tokio::time::timeout(PIECE_TIMEOUT, self.pieces.next()).await }) {
                    Ok(Some(Ok(piece))) => piece,
                    Ok(None) => return Ok(0),
                    _ => return Err(ErrorKind::UnexpectedEof.into()),
                };
        }
        (&self.piece.split_to(out.len().min(self.piece.len()))[..]).read(out)
    }
}
