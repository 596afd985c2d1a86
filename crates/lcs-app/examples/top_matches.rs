//! Prints the three longest matches of two files as a table, within 100 MiB.

use lcs_app::{Format, Input, Request, Style};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut request = Request::new(std::env::args_os().skip(1).map(Input::file).collect());
    request.question.top = Some(3);
    request.limits.max_memory = Some(100 << 20);
    request.format = Format::Tsv;
    Ok(request.run()?.write(&mut std::io::stdout(), Style::default())?)
}
