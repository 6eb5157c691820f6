//! Headers that break their format's rules, and damage in the middle of a file.

use super::support::*;

#[test]
fn edf_and_bdf_are_known_whatever_their_version_says() {
    for (name, version) in
        [("annotated.edf", b"20160817"), ("status.bdf", b"BIOSEMIX"), ("status.bdf", b"1.0     ")]
    {
        let file = fixture(name);
        assert_eq!(read([version, &file[8..]].concat(), ""), read(&file, ""), "{name}");
    }
}

fn chunk(tag: u16, content: &[u8]) -> Vec<u8> {
    [&[4][..], &(content.len() as u32 + 2).to_le_bytes(), &tag.to_le_bytes(), content].concat()
}

fn stream_header(id: u32, kind: &str, rate: u32, format: &str) -> Vec<u8> {
    let xml = format!(
        "<info><name>R&D</name><type><![CDATA[{kind}]]></type><channel_count>1</channel_count>\
         <nominal_srate>{rate}</nominal_srate><channel_format>{format}</channel_format><desc>\
         <channels><channel><label>O&#49; &amp; O2</label><unit/></channel></channels></desc></info>"
    );
    chunk(2, &[&id.to_le_bytes(), xml.as_bytes()].concat())
}

/// The headers, and then four seconds that each hold 10 samples, a marker and a boundary. Sample
/// `n` has the value `n + 100`, and only the fourth of each second has a timestamp.
pub fn xdf_parts() -> Vec<Vec<u8>> {
    const BOUNDARY: u128 = 0x43a5_46dc_cbf5_410f_b30e_d546_7383_cbe4;
    let stamp = |sample: u16| [&[8][..], &(f64::from(sample) / 10.0).to_le_bytes()].concat();
    let second = |first: u16| {
        let mut samples = vec![1, 0, 0, 0, 1, 10];
        for sample in first..first + 10 {
            samples.extend(if sample % 10 == 3 || sample == 0 { stamp(sample) } else { vec![0] });
            samples.extend((100 + sample).to_le_bytes());
        }
        let marker =
            [&[2, 0, 0, 0, 1, 1], &stamp(first + 1)[..], &[1, 2], format!("{first:02}").as_bytes()]
                .concat();
        [chunk(3, &samples), chunk(3, &marker), chunk(5, &BOUNDARY.to_be_bytes())].concat()
    };
    let headers = [stream_header(1, "EEG", 10, "int16"), stream_header(2, "Markers", 0, "string")];
    [b"XDF:".into(), headers.concat()].into_iter().chain([0, 10, 20, 30].map(second)).collect()
}

#[test]
fn xdf_goes_on_at_the_boundary_after_a_damaged_chunk() {
    let whole = summary(&read(xdf_parts().concat(), "").unwrap());
    assert_eq!(whole, "10 Hz; O1 & O2; 40 samples from 100; events 1:00 11:10 21:20 31:30");
    // The width of the size, the size (too large, too small, a little large), the stream, the count.
    for (place, byte) in [(0, 9), (4, 0x7f), (1, 20), (1, 90), (7, 9), (12, 11), (12, 9)] {
        let mut parts = xdf_parts();
        parts[3][place] = byte;
        let recording = read(parts.concat(), "").unwrap();
        let expected = "10 Hz; O1 & O2; 30 samples from 100; events 1:00 11:20 21:30; gaps 10";
        assert_eq!(summary(&recording), expected, "byte {place}");
        assert_eq!(recording.channels[0].samples[9..11], [109.0, 120.0]);
        assert_warns(&recording.warnings, "next boundary chunk");
    }
}
