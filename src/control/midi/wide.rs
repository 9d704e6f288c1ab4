//! Values of 14 bits, which arrive as two control changes: CC pairs and NRPN.
//!
//! Stock layouts use the same numbers for unrelated knobs and buttons, so the router comes here
//! only for numbers that a binding has claimed.

/// The largest value of 14 bits.
pub const MAX: u16 = 0x3FFF;
/// A pair's fine half has the coarse half's number plus this.
pub const FINE_OFFSET: u8 = 32;

const DATA_COARSE: u8 = 6;
const DATA_FINE: u8 = DATA_COARSE + FINE_OFFSET;
const INCREMENT: u8 = 96;
const DECREMENT: u8 = 97;
const NRPN_FINE: u8 = 98;
const NRPN_COARSE: u8 = 99;
const RPN_FINE: u8 = 100;
const RPN_COARSE: u8 = 101;

/// The two halves of one value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair {
    coarse: Option<u8>,
    fine: Option<u8>,
}

impl Pair {
    /// Takes the coarse half and guesses the fine one, so that a sweep never steps back while the
    /// fine half is on its way, and a device that sends none still reaches both ends.
    pub fn coarse(&mut self, coarse: u8) -> u16 {
        if let (Some(before), Some(fine)) = (self.coarse, &mut self.fine) {
            if coarse > before || coarse == 0 {
                *fine = 0;
            } else if coarse < before {
                *fine = 127;
            }
        }
        self.coarse = Some(coarse);
        join(coarse, self.fine.unwrap_or(coarse))
    }

    /// Takes the fine half, which means nothing before a coarse one.
    pub fn fine(&mut self, fine: u8) -> Option<u16> {
        self.fine = Some(fine);
        Some(join(self.coarse?, fine))
    }
}

fn join(coarse: u8, fine: u8) -> u16 {
    u16::from(coarse) << 7 | u16::from(fine)
}

/// The coarse and the fine half of `value`.
pub fn split(value: u16) -> [u8; 2] {
    [(value >> 7) as u8 & 127, value as u8 & 127]
}

/// The control changes that set NRPN `parameter` to `value`, as (number, value).
pub fn nrpn_changes(parameter: u16, value: u16) -> [(u8, u8); 4] {
    let ([high, low], [coarse, fine]) = (split(parameter), split(value));
    [(NRPN_COARSE, high), (NRPN_FINE, low), (DATA_COARSE, coarse), (DATA_FINE, fine)]
}

/// What a control change means to a channel that speaks NRPN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nrpn {
    /// It chose a parameter, or is half of something.
    Pending,
    Value {
        parameter: u16,
        value: u16,
    },
    Step {
        parameter: u16,
        steps: i32,
    },
}

/// The NRPN state of one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct NrpnReader {
    selected: [Option<u8>; 2],
    data: Pair,
}

impl NrpnReader {
    /// `None` when the control change is no part of an NRPN.
    pub fn read(&mut self, number: u8, value: u8) -> Option<Nrpn> {
        match number {
            NRPN_COARSE | NRPN_FINE => {
                if self.selected[usize::from(number == NRPN_FINE)].replace(value) != Some(value) {
                    self.data = Pair::default();
                }
                return Some(Nrpn::Pending);
            }
            RPN_COARSE | RPN_FINE => *self = Self::default(),
            _ => {}
        }
        let parameter = join(self.selected[0]?, self.selected[1]?);
        let with = |value| Nrpn::Value { parameter, value };
        match number {
            DATA_COARSE => Some(with(self.data.coarse(value))),
            DATA_FINE => Some(self.data.fine(value).map_or(Nrpn::Pending, with)),
            INCREMENT => Some(Nrpn::Step { parameter, steps: 1 }),
            DECREMENT => Some(Nrpn::Step { parameter, steps: -1 }),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_never_steps_back_between_its_halves() {
        let up: Vec<u16> = (200..=MAX).step_by(37).collect();
        for sweep in [up.clone(), up.into_iter().rev().collect()] {
            let mut pair = Pair::default();
            let halves = sweep.iter().map(|&value| split(value));
            let seen: Vec<u16> =
                halves.flat_map(|[c, f]| [pair.coarse(c), pair.fine(f).unwrap()]).skip(1).collect();
            assert!(seen.is_sorted() || seen.iter().rev().is_sorted());
            assert_eq!(seen.last(), sweep.last());
        }
    }

    #[test]
    fn coarse_halves_alone_reach_both_ends() {
        let mut pair = Pair::default();
        assert_eq!([pair.coarse(127), pair.coarse(0)], [MAX, 0]);
    }

    #[test]
    fn data_entry_belongs_to_the_selected_nrpn_until_an_rpn_takes_over() {
        let mut reader = NrpnReader::default();
        assert_eq!(reader.read(DATA_COARSE, 1), None);
        let last = nrpn_changes(300, 9000).map(|(number, value)| reader.read(number, value))[3];
        assert_eq!(last, Some(Nrpn::Value { parameter: 300, value: 9000 }));
        assert_eq!(reader.read(DECREMENT, 0), Some(Nrpn::Step { parameter: 300, steps: -1 }));
        assert_eq!([reader.read(RPN_COARSE, 0), reader.read(DATA_COARSE, 2)], [None, None]);
    }
}
