use super::*;

fn outline(name: &str, kind: &str, rate: f64) -> Outline {
    Outline { name: name.into(), kind: kind.into(), rate, width: 1, ..Outline::default() }
}

/// The labels of samples that come `step` seconds apart.
fn labels(stream: &Outline, channels: &[&str], step: f64, samples: &[&[f64]]) -> Vec<String> {
    let mut labeller = Labeller::new(stream, channels);
    let markers = samples.iter().zip(0..).flat_map(|(values, n)| labeller.numbers(step * f64::from(n), values));
    markers.map(|marker| marker.label).collect()
}

#[test]
fn cues_are_known_by_type_or_name_and_our_own_output_by_its_id() {
    for (name, kind, rate) in [("a", "markers", 0.0), ("a", "LSL_Marker_Strings", 0.0), ("a", "Markers", 1e4)] {
        assert_eq!(outline(name, kind, rate).purpose(), Purpose::Cues);
    }
    assert_eq!(outline("Triggers", "", 500.0).purpose(), Purpose::Cues);
    assert_eq!(outline("keys", "Control", 0.0).purpose(), Purpose::Doubtful);
    assert_eq!(outline("gyro", "Motion", 32.0).purpose(), Purpose::Other);
    let source_id = format!("{OWN_ID_PREFIX}127.0.0.1:8765:commands");
    assert_eq!(
        Outline { source_id, is_text: true, ..outline("chair-commands", "Markers", 0.0) }.purpose(),
        Purpose::Own
    );
}

#[test]
fn every_form_of_a_code_gives_one_label() {
    let (stream, emotiv) = (outline("a", "Markers", 0.0), [1_797_745_043.190_939, 2.0, 1_797_745_043.190_941]);
    assert_eq!(labels(&stream, &["MarkerTime", "MarkerValue", "CurrentTime"], 1.0, &[&emotiv]), ["2"]);
    assert_eq!(labels(&stream, &[], 1.0, &[&emotiv, &[770.0], &[0.0], &[0.1f32.into()]]), ["2", "770", "0", "0.1"]);
    for (text, label) in
        [("770.00000", "770"), ("1797745043.190939 2.000 1797745043.190941", "2"), ("mi,4.00", "mi,4.00")]
    {
        assert_eq!(tidy(text), label);
    }
}

#[test]
fn a_channel_for_each_class_gives_the_channels_name() {
    let samples: [&[f64]; 3] = [&[4.0, 0.0], &[0.0, 0.0], &[0.0, -1.0]];
    for kind in ["annotations", "Markers"] {
        assert_eq!(labels(&outline("a", kind, 0.0), &["left", "right"], 1.0, &samples), ["left", "right"]);
    }
    assert_eq!(labels(&outline("a", "Markers", 0.0), &["which", "block"], 1.0, &[&[769.0, 0.0]]), ["769"]);
}

#[test]
fn a_stated_rate_may_be_real_or_mean_nothing() {
    let (stream, samples): (_, [&[f64]; 6]) =
        (outline("a", "Markers", 100.0), [&[0.], &[1.], &[1.], &[0.], &[1.], &[2.]]);
    assert_eq!(labels(&stream, &[], 0.01, &samples), ["1", "1", "2"]);
    assert_eq!(labels(&stream, &[], 6.0, &samples), ["0", "1", "1", "0", "1", "2"]);
    let mut labeller = Labeller::new(&stream, &[""]);
    let count: usize = (0..999).map(|n| labeller.numbers(0.01 * f64::from(n), &[f64::from(n).sin()]).len()).sum();
    assert!(labeller.is_analogue() && count < 20);
}

#[test]
fn cues_that_come_in_pairs_or_at_their_stated_rate_are_all_kept() {
    let mut labeller = Labeller::new(&outline("a", "Markers", 100.0), &[""]);
    let pair = |n: i32| labeller.numbers(f64::from(n / 2 * 6), &[f64::from(768 + n % 2)]).len();
    assert_eq!((0..80).map(pair).sum::<usize>(), 80);
    assert_eq!(labels(&outline("a", "Markers", 0.2), &[], 5.0, &[&[1.0], &[1.0]]), ["1", "1"]);
}
