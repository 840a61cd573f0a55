# Sourced by run and test. Moves to the project's folder, sets UV, and fetches what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.."

find_uv() {
    for UV in uv .tools/bin/uv; do
        "$UV" --version >/dev/null 2>&1 && UV=$(command -v "$UV") && return
    done
    return 1
}

fetch_uv() {
    echo "uv, which installs Epiterate's Python packages, is missing. Fetching it into .tools/." >&2
    python3 -m pip install --quiet --target .tools 'uv>=0.8,<1' 2>/dev/null && return
    local installer=https://astral.sh/uv/install.sh
    { curl -LsSf "$installer" || wget -qO- "$installer"; } | UV_UNMANAGED_INSTALL=.tools/bin sh
}

# A library that Qt loads, its Debian package, and its Fedora package.
QT_LIBRARIES="
libEGL.so.1 libegl1 mesa-libEGL
libGL.so.1 libgl1 mesa-libGL
libdbus-1.so.3 libdbus-1-3 dbus-libs
libfontconfig.so.1 libfontconfig1 fontconfig
libglib-2.0.so.0 libglib2.0-0 glib2
libX11-xcb.so.1 libx11-xcb1 libX11-xcb
libxkbcommon.so.0 libxkbcommon0 libxkbcommon
libxkbcommon-x11.so.0 libxkbcommon-x11-0 libxkbcommon-x11
libxcb-cursor.so.0 libxcb-cursor0 xcb-util-cursor
libxcb-icccm.so.4 libxcb-icccm4 xcb-util-wm
libxcb-keysyms.so.1 libxcb-keysyms1 xcb-util-keysyms
libxcb-shape.so.0 libxcb-shape0 libxcb
"

fetch_qt_libraries() {
    local present library debian fedora missing=() for_apt=() for_dnf=() as_root=()
    present=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null) || return 0
    while read -r library debian fedora; do
        if [[ -n $library && $present != *"$library"* ]]; then
            missing+=("$library") for_apt+=("$debian") for_dnf+=("$fedora")
        fi
    done <<<"$QT_LIBRARIES"
    if [[ -z $(find /usr/share/fonts -name '*.[ot]t[fc]' -print -quit 2>/dev/null) ]]; then
        missing+=("a font") for_apt+=(fonts-dejavu-core) for_dnf+=(dejavu-sans-fonts)
    fi
    ((${#missing[@]})) || return 0
    echo "Qt needs these, which are missing: ${missing[*]}. Installing them as root." >&2
    ((EUID == 0)) || as_root=(sudo)
    if command -v apt-get >/dev/null; then
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${for_apt[@]}"
    elif command -v dnf >/dev/null; then
        "${as_root[@]}" dnf install -y -q "${for_dnf[@]}"
    else
        false
    fi >&2 || echo "That did not work. Please install them with your package manager." >&2
}

find_uv || { fetch_uv && find_uv; } || {
    echo "Could not fetch uv. Install it from https://docs.astral.sh/uv/ and try again." >&2
    exit 1
}
[[ $UV == /* ]] || UV=$PWD/$UV
export UV
if [[ $(uname) == Linux ]]; then fetch_qt_libraries; fi
