// For a preset with no warp shader of its own. `_tone` is decay, gamma and wrap.
shader_body {
    float2 inside = clamp(uv, texsize.zw / 2, 1 - texsize.zw / 2);
    ret = GetPixel(_tone.z ? uv : inside) * _tone.x;
}
