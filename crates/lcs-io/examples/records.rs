//! Lists the records of the files named on the command line.

use lcs_io::{Input, Reader};

fn main() -> Result<(), lcs_io::Error> {
    let inputs: Vec<Input> = std::env::args_os().skip(1).map(Input::file).collect();
    let corpus = Reader::new().read(&inputs)?;
    for string in 0..inputs.len() {
        for record in corpus.records(string) {
            let name = record.name().unwrap_or("-");
            println!(
                "{}\t{name}\t{} letters of {}",
                record.file().unwrap_or("-"),
                record.len(),
                corpus.kind()
            );
        }
    }
    Ok(())
}
