//! Masking the inputs, whether they are held or streamed.

mod background;
mod masker;
mod seams;

pub(crate) use self::background::Background;
pub(crate) use self::masker::Masker;
pub(crate) use self::seams::stream;
