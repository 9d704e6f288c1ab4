# Sourced by the scripts beside it: installs what is missing on Debian and Ubuntu, and names it elsewhere.

BUILD_PACKAGES=(build-essential pkg-config libasound2-dev)
# Opened while it runs, so the linker does not know of them.
LOADED_PACKAGES=(libvulkan1 libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2 libx11-xcb1)
RUN_PACKAGES=("${LOADED_PACKAGES[@]}" mesa-vulkan-drivers ffmpeg)
TEST_PACKAGES=(
  libjack-jackd2-dev jackd2 pulseaudio pulseaudio-utils liblo-tools iproute2 procps
  xserver-xorg-core xserver-xorg-video-dummy x11-xserver-utils x11-utils x11-apps openbox xdotool xprintidle
  vulkan-validationlayers
)

need_packages() {
  if ! command -v apt-get >/dev/null; then
    case $(uname) in
      Linux) echo "Lumadeck needs your system's versions of these Debian packages: $*" >&2 ;;
      *) echo "Lumadeck needs a C++ compiler and, for video, ffmpeg." >&2 ;;
    esac
    return
  fi
  local package missing=() as_root=()
  for package; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *' installed'* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing with apt: ${missing[*]}" >&2
  if ((EUID)); then
    command -v sudo >/dev/null || { echo "As root, run: apt-get install ${missing[*]}" >&2; exit 1; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

has_rust() {
  local found
  found=$(rustc --version 2>/dev/null | cut -d' ' -f2) && [ -n "$found" ] &&
    [ "$(printf '%s\n' "$1" "$found" | sort -t. -k1,1n -k2,2n | head -n1)" = "$1" ]
}

# Debian's own Rust is too old, so it comes from rustup.
need_rust() {
  local wanted
  wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  has_rust "$wanted" && return
  PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
  has_rust "$wanted" && return
  if command -v rustup >/dev/null; then
    echo "Installing Rust $wanted with rustup" >&2
    rustup toolchain install "$wanted" --profile default >&2
    export RUSTUP_TOOLCHAIN=$wanted
  elif command -v apt-get >/dev/null; then
    need_packages curl ca-certificates
    echo "Installing Rust with rustup, into ${CARGO_HOME:-$HOME/.cargo}" >&2
    curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
  fi
  has_rust "$wanted" || { echo "Lumadeck needs Rust $wanted or newer: see https://rustup.rs" >&2; exit 1; }
}
