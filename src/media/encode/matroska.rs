//! Just enough Matroska to send raw frames and sound, each with its time, down one pipe.

const UNKNOWN_SIZE: [u8; 8] = [0x01, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];

#[derive(Clone, Copy)]
pub enum Track {
    /// RGBA, top row first.
    Picture = 1,
    /// Stereo `f32`, left first, little-endian.
    Sound = 2,
}

fn head(id: u32, bytes: usize) -> Vec<u8> {
    let size = (1 << 56 | bytes as u64).to_be_bytes();
    id.to_be_bytes().into_iter().skip_while(|&byte| byte == 0).chain(size).collect()
}

fn element(id: u32, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [head(id, body.len()), body].concat()
}

fn number(id: u32, value: u64) -> Vec<u8> {
    element(id, &[&value.to_be_bytes()])
}

pub fn header([width, height]: [u32; 2], rate_hz: f64) -> Vec<u8> {
    let track = |track: Track, codec: &str, settings: Vec<u8>| {
        // A track's number here is also its type: 1 is video and 2 audio.
        let ids = [0xd7, 0x73c5, 0x83].map(|id| number(id, track as u64)).concat();
        element(0xae, &[&ids, &element(0x86, &[codec.as_bytes()]), &settings])
    };
    let video = element(
        0xe0,
        &[
            &number(0xb0, width.into()),
            &number(0xba, height.into()),
            &element(0x2e_b524, &[b"RGBA"]),
        ],
    );
    let audio = element(
        0xe1,
        &[&element(0xb5, &[&rate_hz.to_be_bytes()]), &number(0x9f, 2), &number(0x6264, 32)],
    );
    let frame_nanoseconds = number(0x23_e383, 1_000_000_000 / 60);
    [
        element(
            0x1a45_dfa3,
            &[&element(0x4282, &[b"matroska"]), &number(0x4287, 2), &number(0x4285, 2)],
        ),
        [&0x1853_8067_u32.to_be_bytes()[..], &UNKNOWN_SIZE].concat(),
        element(0x1549_a966, &[&number(0x2a_d7b1, 1_000_000)]),
        element(
            0x1654_ae6b,
            &[
                &track(Track::Picture, "V_UNCOMPRESSED", [frame_nanoseconds, video].concat()),
                &track(Track::Sound, "A_PCM/FLOAT/IEEE", audio),
            ],
        ),
    ]
    .concat()
}

/// What goes before `bytes` of a track's data: a cluster of one block.
pub fn block_head(track: Track, seconds: f64, bytes: usize) -> Vec<u8> {
    const KEYFRAME: u8 = 0x80;
    let inside = [
        number(0xe7, (seconds * 1000.0).round() as u64),
        head(0xa3, bytes + 4),
        vec![0x80 | track as u8, 0, 0, KEYFRAME],
    ]
    .concat();
    [head(0x1f43_b675, inside.len() + bytes), inside].concat()
}
