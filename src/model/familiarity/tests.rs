use super::{Familiarity, probe};
use crate::model::head::Head;
use crate::model::pipeline::{HOP, Shape, from_stored, to_stored};

fn shape(channels: usize) -> Shape {
    Shape { channels: (0..channels).map(|channel| format!("E{channel}")).collect(), rate: 128.0, window: 256 }
}

fn signatures(head: &mut Head, count: usize) -> Vec<Vec<f64>> {
    let mut probe = probe(&shape(head.mixing.ncols()), HOP);
    (0..count).map(|_| head.window(&mut *probe, None)).collect()
}

/// Trained on a minute of each head, and stored.
fn knowing(heads: &mut [Head]) -> Familiarity {
    let runs: Vec<_> = heads.iter_mut().map(|head| signatures(head, 30)).collect();
    let runs: Vec<Vec<&[f64]>> = runs.iter().map(|run| run.iter().map(Vec::as_slice).collect()).collect();
    from_stored(to_stored(&Familiarity::fit(&runs, 0.5))).unwrap()
}

fn person(seed: u64) -> Head {
    Head::new(&shape(14), seed)
}

/// The answers to the next windows.
fn doubts(familiarity: &mut Familiarity, head: &mut Head, count: usize) -> Vec<Option<String>> {
    signatures(head, count).iter().map(|signature| familiarity.doubt(signature, 0.5)).collect()
}

#[test]
fn everyone_in_the_training_data_is_known_and_a_stranger_is_doubted_at_once() {
    for channels in [4, 14, 64] {
        let mut heads = [0, 1, 2].map(|seed| Head::new(&shape(channels), seed));
        // With many more sources than watched channels, all heads would look alike.
        heads.iter_mut().for_each(|head| head.mixing.slice_axis_inplace(ndarray::Axis(0), (..channels.min(16)).into()));
        let mut familiarity = knowing(&mut heads[..2]);
        assert!(familiarity.fits(&shape(channels)) && !familiarity.fits(&shape(5)));
        for (head, stranger) in heads.iter_mut().zip([false, false, true]) {
            familiarity.reset();
            assert!(doubts(&mut familiarity, head, 20).iter().all(|doubt| doubt.is_some() == stranger), "{channels}");
        }
    }
}

#[test]
fn a_slight_disturbance_is_doubted_if_it_lasts_and_a_gross_one_at_once() {
    let (mut own, mut other, mut gross) = (person(0), person(0), person(0));
    other.mixing *= 2.7;
    gross.mixing *= 6.0;
    let mut familiarity = knowing(&mut [person(0)]);
    let mut doubted = |head: &mut Head, count| doubts(&mut familiarity, head, count).iter().flatten().count();
    assert_eq!([doubted(&mut own, 5), doubted(&mut other, 4), doubted(&mut own, 20)], [0, 0, 0]);
    assert_eq!([doubted(&mut other, 20), doubted(&mut own, 20)], [16, 4]);
    assert_eq!([doubted(&mut gross, 1), doubted(&mut own, 20)], [1, 4]);
}

#[test]
fn one_strong_source_is_a_blink_and_several_are_noise() {
    for (sources, doubted) in [(1, false), (5, true)] {
        let mut head = person(0);
        head.mixing.rows_mut().into_iter().take(sources).for_each(|mut source| source *= 30.0);
        assert!(doubts(&mut knowing(&mut [person(0)]), &mut head, 10).iter().all(|doubt| doubt.is_some() == doubted));
    }
}

#[test]
fn a_wrong_scale_is_named() {
    for (gain, words) in [(3.0, "much stronger"), (0.1, "much weaker"), (1e-6, "much weaker")] {
        let mut head = person(0);
        head.mixing *= gain;
        assert!(doubts(&mut knowing(&mut [person(0)]), &mut head, 1)[0].as_ref().unwrap().contains(words));
    }
}

#[test]
fn a_short_window_is_not_trusted_before_two_seconds() {
    let (mut familiarity, mut head) = (knowing(&mut [person(0)]), person(0));
    let (mut probe, mut signature) = (probe(&Shape { window: HOP, ..shape(14) }, HOP), Vec::new());
    for hops in 1..=5 {
        probe.push(&head.hop(None));
        probe.observe(&mut signature);
        assert_eq!([familiarity.needs_more(&signature), familiarity.doubt(&signature, 0.5).is_some()], [hops < 4; 2]);
    }
}

#[test]
fn recentring_excuses_a_change_of_contact_but_not_of_person() {
    let (mut familiarity, mut today) = (knowing(&mut [person(0)]), person(0));
    for (channel, mut gains) in today.mixing.columns_mut().into_iter().enumerate() {
        gains *= if channel % 2 == 0 { 1.45 } else { 0.7 };
    }
    assert!(doubts(&mut familiarity, &mut today, 1)[0].is_some());
    let before = to_stored(&familiarity);
    assert!(familiarity.recentre(&signatures(&mut person(1), 10)).is_err());
    assert_eq!(to_stored(&familiarity), before);
    familiarity.recentre(&signatures(&mut today, 10)).unwrap();
    assert!(doubts(&mut familiarity, &mut today, 20).iter().all(Option::is_none));
}
