//! Shows the instructions and the threads that a search would run on.

use lcs_runtime::Isa;
use lcs_runtime::workers::Workers;

fn main() {
    println!("{}, on {} threads", Isa::best(), Workers::Pool.count());
}
