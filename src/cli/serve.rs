//! `finis serve`

use super::{Error, Exit, print, tell};
use crate::tools::serve;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};

/// Try rules in a web page, which works offline
#[derive(clap::Args)]
#[command(after_help = "\
The first line is the page's address. Only this computer can reach it. Ctrl-C ends the server.

Examples:
  finis serve
  finis serve --port 0")]
pub struct Arguments {
    /// Listen on this port. With 0, on any that is free
    #[arg(long, value_name = "N", default_value_t = 7347)]
    port: u16,
}

pub fn run(Arguments { port }: Arguments) -> Exit {
    let program = std::env::current_exe()
        .map_err(|error| Error::Refused(format!("cannot find the program finis: {error}")))?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        let reason = match error.kind() {
            ErrorKind::AddrInUse => "it is in use".to_owned(),
            _ => error.to_string(),
        };
        Error::Refused(format!(
            "cannot listen on port {port}: {reason}. Name another with --port; 0 picks a free one"
        ))
    })?;
    let address = listener.local_addr().map_err(Error::refused)?;
    print(&format!("http://{address}/\n"))?;
    tell("note", "open this address in a browser; Ctrl-C ends the server");
    let Err(error) = serve::run(listener, program);
    Err(Error::Refused(format!("cannot serve: {error}")))
}
