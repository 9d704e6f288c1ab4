// Places the picture of a media scene or overlay. Colours are sRGB and premultiplied.

fn media_placed(uv: vec2f) -> vec4f {
    let fills = frame.size / media_size();
    var zoom = fills;
    if controls.fit == FIT_CONTAIN {
        zoom = vec2f(min(fills.x, fills.y));
    } else if controls.fit == FIT_COVER {
        zoom = vec2f(max(fills.x, fills.y));
    }
    zoom *= controls.size * (1.0 + 0.15 * controls.punch * audio.kick);
    let shown_px = zoom * media_size();
    let turn = vec2f(cos(radians(controls.angle)), sin(radians(controls.angle)));
    let offset_px = mat2x2f(turn.x, turn.y, -turn.y, turn.x) * ((uv - controls.position) * frame.size);
    let inside = saturate(0.5 * shown_px - abs(offset_px) + 0.5);
    // Four taps from a finer level keep lettering sharper than one tap would.
    let shrink = -log2(min(zoom.x, zoom.y));
    let reach = 0.25 * saturate(shrink) / shown_px;
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        sum += media_level(0.5 + offset_px / shown_px + reach * vec2f(vec2i(tap % 2, tap / 2) * 2 - 1), max(shrink - 1.0, 0.0));
    }
    return 0.25 * sum * vec4f(controls.tint, 1.0) * inside.x * inside.y;
}

fn media_alone(uv: vec2f) -> vec4f {
    let placed = media_placed(uv);
    return vec4f(placed.rgb, max(placed.a, 1.0 - frame.on_layer));
}

fn media_over(uv: vec2f) -> vec4f {
    let top = media_placed(uv) * frame.amount;
    return top + input(uv) * (1.0 - top.a);
}
