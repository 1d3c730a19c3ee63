//! The fault cases. Each starts from an idle top with no result waiting, and leaves one.

use firstpath_model::cycle::Fault;
use firstpath_model::sts::Key;
use firstpath_model::{Invalid, Prf, StsLayout};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::every_value;
use super::plan::{Plan, Step, settings_of};
use super::seeded::{Kind, seeded};
use super::stream::{Beat, beats};
use crate::formats::vector::{Case, Vector};

/// Enough for the latest tap to have some tens of pulses.
const OPENING_BEATS: usize = 80;

/// What comes before a vector's own packet. Its key and V are the seed.
pub(super) fn before(vector: &Vector) -> Result<Plan, Invalid> {
    let seed = vector.key.expose() ^ vector.v;
    add(Plan::new(&vector.core), &vector.cases, (seed >> 64) as u64 ^ seed as u64)
}

pub(super) fn add(plan: Plan, cases: &[Case], seed: u64) -> Result<Plan, Invalid> {
    let mut author = Author { plan, random: Random::seed_from_u64(seed) };
    for &case in cases {
        author.plan.then(Step::Case(case));
        match case {
            Case::LostSamples => author.lost_samples()?,
            Case::Abort => author.abort()?,
            Case::Wipe => author.wipe()?,
            Case::Reset => author.reset()?,
            Case::BadStart => author.bad_start()?,
            Case::Rewrite => author.rewrite()?,
            Case::Bus => author.bus()?,
            Case::EveryValue => every_value::add(&mut author.plan, &mut author.random)?,
        }
    }
    Ok(author.plan)
}

struct Author {
    plan: Plan,
    random: Random,
}

impl Author {
    /// A packet that every lane would accept, as short as the standard allows.
    fn packet(&mut self, segments: u32) -> Result<(Vector, Vec<Beat>), Invalid> {
        let prf = if self.random.random() { Prf::Bprf } else { Prf::Hprf };
        let layout = StsLayout::new(prf, 16, segments)?;
        let packet = seeded(&self.plan.core, &layout, Kind::EdgeAccept, self.random.random())?;
        let beats = beats(&packet);
        Ok((packet, beats))
    }

    fn opening<'a>(&mut self, beats: &'a [Beat]) -> &'a [Beat] {
        &beats[..self.random.random_range(2..OPENING_BEATS)]
    }

    fn lost_samples(&mut self) -> Result<(), Invalid> {
        let (packet, beats) = self.packet(1)?;
        let flagged = |index: usize| [Beat { lost: true, ..beats[index] }];
        let middle = self.opening(&beats).len();
        for index in [0, middle, beats.len() - 1] {
            self.plan.load(&packet).send(&beats[..index]).send(&flagged(index));
            self.plan.expect_fault(Fault::SamplesLost);
        }
        // Raised between two beats, and held until the second.
        self.plan.load(&packet).send(&beats[..middle]);
        self.plan.then(Step::Stall { clocks: 3, start: false, lost: true }).send(&flagged(middle));
        self.plan.expect_fault(Fault::SamplesLost);
        // Between packets it does no harm.
        self.plan.load(&packet).send(&flagged(1)).sample(&packet, OPENING_BEATS);
        Ok(())
    }

    fn abort(&mut self) -> Result<(), Invalid> {
        let (packet, beats) = self.packet(1)?;
        // The last comes while the verdict is being worked out.
        for sent in [&beats[..1], self.opening(&beats), &beats] {
            self.plan.load(&packet).send(sent).then(Step::Abort).expect_fault(Fault::Aborted);
        }
        self.plan.load(&packet).then(Step::Abort).expect_idle(true, true);
        self.plan.sample(&packet, OPENING_BEATS);
        Ok(())
    }

    fn wipe(&mut self) -> Result<(), Invalid> {
        let (mut packet, beats) = self.packet(1)?;
        let opening = self.opening(&beats);
        let plan = &mut self.plan;
        plan.load(&packet).send(opening).then(Step::Wipe).expect_fault(Fault::Aborted);
        plan.expect_idle(false, false).then(Step::Arm).expect_idle(false, true);
        plan.send(opening).expect_fault(Fault::NotReady);

        // A key counts only when all of its bytes have been written since the wipe.
        for last_byte in 0..16 {
            packet.key = Key::new(self.random.random());
            plan.then(Step::Wipe).then(Step::Key { key: packet.key, bytes: !(1 << last_byte) });
            let packets = plan.packets;
            plan.stall(4).then(Step::Idle { keyed: false, armed: false, packet: packets });
            plan.then(Step::Key { key: packet.key, bytes: 1 << last_byte });
        }
        plan.arm().sample(&packet, OPENING_BEATS);
        Ok(())
    }

    fn reset(&mut self) -> Result<(), Invalid> {
        let (packet, beats) = self.packet(1)?;
        let opening = self.opening(&beats);
        let plan = &mut self.plan;
        plan.load(&packet).send(&beats).then(Step::AwaitEnd);
        plan.then(Step::Reset).expect_fault(Fault::Reset);
        plan.load(&packet).send(opening).then(Step::Reset).expect_fault(Fault::Reset);
        // The key and the settings stay, and V has moved on.
        plan.expect_idle(true, false).arm().sample(&packet, OPENING_BEATS);
        Ok(())
    }

    fn bad_start(&mut self) -> Result<(), Invalid> {
        let (packet, beats) = self.packet(1)?;
        let (opening, start) = (self.opening(&beats), &beats[..1]);
        let (plan, layout) = (&mut self.plan, packet.layout);
        plan.load(&packet).send(opening).send(start).expect_fault(Fault::SecondStart);
        // Too soon after that packet, and then too soon after a cancel tap.
        plan.send(start).expect_fault(Fault::NotReady);
        let lanes = |with_cancel| Step::Lanes { lanes: settings_of(&packet), with_cancel };
        if plan.core.cancel_taps > 0 {
            plan.arm().then(lanes(true)).then(Step::Arm).send(start).expect_fault(Fault::NotReady);
        }
        let key = Step::Key { key: packet.key, bytes: 1 << self.random.random_range(0..16) };
        for disarming in [key, Step::V(packet.v), Step::Layout { layout, length_code: None }] {
            plan.arm().then(disarming).then(Step::AwaitReady).send(start);
            plan.expect_fault(Fault::NotReady);
        }
        plan.arm().then(lanes(false)).send(start).then(Step::AwaitEnd);
        plan.stall(4).send(start).expect_overrun(Fault::NotReady);

        for length_code in 5..8 {
            plan.then(Step::Layout { layout, length_code: Some(length_code) }).arm().send(start);
            plan.expect_fault(Fault::IllegalSetting);
        }
        plan.then(Step::Layout { layout, length_code: None });
        let highest = plan.core.max_threshold();
        let illegal = [0, highest + 1, 1 << self.random.random_range(highest.ilog2() + 1..32) | 1];
        for index in 0..packet.lanes.len().max(illegal.len()) {
            let mut lanes = settings_of(&packet);
            lanes[index % packet.lanes.len()].threshold = illegal[index % illegal.len()];
            plan.then(Step::Lanes { lanes, with_cancel: false }).arm().send(start);
            plan.expect_fault(Fault::IllegalSetting);
        }
        Ok(())
    }

    /// A packet of two segments, with stalls, keeps its own settings while the next one's are
    /// written. The two packets after it run on those, with no further write.
    fn rewrite(&mut self) -> Result<(), Invalid> {
        let ((first, beats), (second, _)) = (self.packet(2)?, self.packet(1)?);
        let written_at = self.opening(&beats).len();
        self.plan.load(&first);
        for (index, &beat) in beats.iter().enumerate() {
            if index == written_at {
                self.plan.write(&second, true).then(Step::Arm);
            }
            if index > 0 && self.random.random_ratio(1, 16) {
                let (clocks, start) = (self.random.random_range(1..4), self.random.random());
                self.plan.then(Step::Stall { clocks, start, lost: false });
            }
            self.plan.then(Step::Beat(beat));
        }
        self.plan.expect_verdict(&first);
        for _ in 0..2 {
            self.plan.then(Step::AwaitReady).sample(&second, OPENING_BEATS);
        }
        Ok(())
    }

    fn bus(&mut self) -> Result<(), Invalid> {
        let (packet, _) = self.packet(1)?;
        self.plan.write(&packet, true).then(Step::Registers).load(&packet);
        self.plan.then(Step::NonSecureWrites).expect_idle(true, true);
        self.plan.sample(&packet, OPENING_BEATS);
        Ok(())
    }
}
