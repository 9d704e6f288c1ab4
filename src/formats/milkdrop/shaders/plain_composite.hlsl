// For a preset with no composite shader of its own: video echo, gamma, tint and the four filters.
// `_echo` is the flip of each axis, zoom and alpha.
shader_body {
    float3 echo = GetPixel((uv - 0.5) * _echo.xy / _echo.z + 0.5);
    ret = lerp(tex2D(sampler_fc_main, uv), echo, _echo.w);
    ret = saturate(ret * _tone.y * lerp(1, hue_shader, _settings.x));
    if (_filters.x) ret *= 2 - ret;
    if (_filters.y) ret *= ret;
    if (_filters.z) ret *= 2 * (1 - ret);
    if (_filters.w) ret = 1 - ret;
}
