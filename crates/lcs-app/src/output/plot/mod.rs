//! Plots, as SVG.

mod axis;
mod bars;
mod canvas;
mod dots;
mod heat;
mod tracks;

pub(super) use self::bars::draw as draw_bars;
pub(crate) use self::canvas::is_plot;
pub(crate) use self::dots::draw;
pub(super) use self::heat::draw as draw_heat;
pub(super) use self::tracks::Tracks;
