use crate::recording::tests::*;
use crate::recording::{ReadOptions, open_quietly};
use crate::testing::assert_close;

const CLEAN: &str = "time,F3,F4,marker\n0,4200.5,-3.25,\n0.01,4201.5,1e1,left\n0.02,4202.5,7,\n";

#[test]
fn a_spreadsheets_habits_change_nothing() {
    let expected = read(CLEAN);
    assert_eq!((expected.rate, &expected.events), (100.0, &vec![event(0.01, 0.0, "left")]));
    assert_eq!(expected.values, [4200.5, -3.25, 4201.5, 10.0, 4202.5, 7.0]);
    let european = CLEAN.replace(',', ";").replace('.', ",");
    for text in [
        format!("\u{feff}{}\x1a", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",,\n\n,,,\n"),
        CLEAN.replace(',', ", "),
        CLEAN.replace(',', "\t"),
        CLEAN.replace("time,F3,F4,marker", "TIME,f3,EEG.F4,Marker\ns,uV,µV,"),
        CLEAN.replace("4200.5", "\"4,200.5\""),
        CLEAN.replace("time", "time (ms)").replace("0.01", "10").replace("0.02", "20"),
        format!("Anna, week 2,,\n{CLEAN}"),
        format!("sep=;\n{european}"),
        european.clone(),
    ] {
        assert_eq!(read(&text), expected, "{text}");
        assert_eq!(read(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), expected, "{text}");
    }
}

#[test]
fn what_cannot_be_read_for_sure_names_its_line() {
    assert_refused(CLEAN.replace("4201.5", "#DIV/0!"), "Line 3 ");
    assert_refused(CLEAN.replace("4201.5", "#DIV/0!").replace('\n', "\r\n"), "Line 3 ");
    assert_refused(CLEAN.replace("4201.5", "4201,5"), "5 values for 4 columns");
    assert_refused(CLEAN.replace("left", "\"left"), "never closed");
    assert_refused(CLEAN.replace(",1e1,left", ""), "cut short");
    assert_refused("time (s);F3;F4\n0;4,329;1\n1;4,330;2\n", "decimals or thousands");
    assert_refused("time,F3,F4\n", "no EEG samples");
    assert_refused("F3,F4\n1.5,2\n", "--rate");
    assert_refused(format!("{CLEAN}{}", "9".repeat(2 << 20)), "over 1 MB");
}

#[test]
fn a_last_line_that_is_cut_short_costs_only_itself() {
    let found = read(&CLEAN[..CLEAN.len() - 6]);
    assert!(found.times == [0.0, 0.01] && found.warnings[0].contains("cut short"));
}

#[test]
fn options_supply_what_a_bare_table_lacks() {
    let names = |names: &[&str]| Some(names.iter().map(|&name| name.into()).collect());
    let options =
        ReadOptions { channel_names: names(&["counter", "c3", "c4"]), units: Some("mV".into()), ..at_rate(4.0) };
    let found = read_with("7,1.5,2\n8,,4\n", &options).unwrap();
    assert_eq!((found.labels, found.times, found.warnings.len()), (vec!["C3".into(), "C4".into()], vec![0.0, 0.25], 1));
    assert!(found.values[..2] == [1500.0, 2000.0] && found.values[2].is_nan());
    let error = read_with("7,1.5,2\n", &ReadOptions { channel_names: names(&["epoc"]), ..options }).unwrap_err();
    assert!(error.to_string().contains("14 names"));
}

#[test]
fn an_unknown_column_is_eeg_by_its_company_or_is_reported() {
    let found = read_with("F3,P,F4,O1,knob\n.5,.5,.5,.5,.5\n", &at_rate(128.0)).unwrap();
    assert!(found.labels == ["F3", "P", "F4", "O1"] && found.warnings[0].contains("knob"));
    let found = read_with("A10,A11,B1,EXG1\n.5,.5,.5,.5\n", &at_rate(128.0)).unwrap();
    assert!(found.labels == ["A10", "A11", "B1"] && found.warnings.is_empty());
}

#[test]
fn coarse_timestamps_give_the_rate_and_the_gaps_but_not_the_times() {
    let rows = (50..700).chain(1340..1600).map(|n| format!("{},{n}.5\n", 1_720_078_964 + n / 128));
    let found = read(format!("Timestamp,AF3\n{}", rows.collect::<String>()));
    assert_eq!((found.rate, found.gaps), (128.0, vec![650]));
    assert_close(&[found.times[1], found.times[650]], &[1.0 / 128.0, 650.0 / 128.0 + 4.0], 1e-12);
}

#[test]
fn dates_and_times_of_day_serve_as_timestamps() {
    for second in ["2024-07-04 13:12:43", "2024-07-04T13:12:43", "13:12:43"] {
        let found = read(CLEAN.replace("\n0", &format!("\n{second}")));
        assert_eq!(found.rate, 100.0);
        assert_close(&found.times, &[0.0, 0.01, 0.02], 1e-6);
    }
}

#[test]
fn timestamps_that_restart_leave_the_rows_in_order() {
    let rows = (0..100).chain(0..100).map(|n| format!("{},1.5\n", f64::from(n) / 100.0));
    let found = read(format!("time,AF3\n{}", rows.collect::<String>()));
    assert_eq!((found.gaps, found.warnings.len()), (vec![100], 1));
    assert_close(&found.times[199..], &[1.99], 1e-9);
}

#[test]
fn testbench_names_its_columns_in_the_title() {
    let title = "title:a, recorded:14.04.16 13.05.52, sampling:128, subject:b, labels:COUNTER INTERPOLATED AF3 F7 MARKER TIME_STAMP_s , chan:6, units:emotiv";
    let found = read(format!("{title}\n5, 0, 4100.5, 4200.5, 0, 9\n6, 0, 4101.5, 4201.5, 3, 9\n"));
    assert_eq!((found.labels, found.rate), (vec!["AF3".into(), "F7".into()], 128.0));
    assert_eq!(found.events, [event(1.0 / 128.0, 0.0, "3")]);
}

#[test]
fn openvibe_lists_several_events_in_a_row_and_a_class_column_names_states() {
    let header = "Time:2Hz,Epoch,C3,Event Id,Event Date,Event Duration";
    let found = read(format!("{header}\n10.0,0,1.5,,,\n10.5,0,2.5,768:769,10.5:10.75,0:1.25\n"));
    assert_eq!(found.events, [event(0.5, 0.0, "768"), event(0.75, 1.25, "769")]);
    let found = read_with("C3,class\n1.5,0\n2.5,0\n3.5,1.0\n", &at_rate(2.0)).unwrap();
    assert_eq!(found.events, [event(0.0, 1.0, "0"), event(1.0, 0.5, "1")]);
}

#[test]
fn emotivpro_markers_get_their_names_from_either_side_file() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let events = || open_quietly(&folder.path().join("a.md.pm.csv"), &ReadOptions::default()).unwrap().events;
    put(
        "a.md.pm.csv",
        "title:a, sampling rate:eeg_2;mot_64\nTimestamp,EEG.F3,MarkerIndex\n5.0,1.5,\n5.5,2.5,1.000000\n",
    );
    assert_eq!(events(), [event(0.5, 0.0, "marker 1")]);
    put(
        "a.json",
        r#"{"Markers": [
            {"index": 1, "label": "0", "value": "tone", "startDatetime": "2020-08-31T14:57:15+08:00"},
            {"index": 2, "label": "left", "value": 7, "startDatetime": "2020-08-31T14:57:16+08:00",
             "endDatetime": "2020-08-31T14:57:18+08:00"}]}"#,
    );
    assert_eq!(events(), [event(0.5, 0.0, "tone"), event(1.5, 2.0, "left")]);
    put("a_intervalMarker.csv", "latency;duration;type;marker_id\n0,5;4,25;right;1\n");
    assert_eq!(events(), [event(0.5, 4.25, "right")]);
}

#[test]
fn no_label_becomes_a_formula() {
    let labels = ["=1+1", "@A1", "'=x", " =x", "-1", "+cmd|x"];
    let bytes = written("csv", example(128.0, [9, 1], labels.map(|label| event(0.0, 0.0, label)).into()));
    let text = String::from_utf8(bytes.clone()).unwrap();
    let cells: Vec<&str> = text.lines().skip(1).take(6).map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(cells, ["'=1+1", "'@A1", "''=x", "' =x", "-1", "'+cmd|x"]);
    assert!(read(bytes).events.iter().map(|event| &event.label).eq(labels));
}
