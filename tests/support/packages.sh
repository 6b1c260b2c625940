# shellcheck shell=sh
# Sourced by the scripts that need system packages.

# need_packages NAME...
# Installs those of the Debian packages that are missing. Where it cannot, it names them and
# returns 1.
need_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu. Make sure that you have the equivalents of: $*" >&2
        return 1
    fi
    missing=
    for package; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    sudo=
    [ "$(id -u)" = 0 ] || sudo=sudo
    echo "Installing${sudo:+ through sudo}:$missing"
    # A source that is out of reach fails the update, though the others may serve.
    $sudo apt-get update -qq >/dev/null 2>&1 || true
    # shellcheck disable=SC2086 # a list of words
    if ! output=$($sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends $missing 2>&1); then
        printf '%s\nCould not install:%s\n' "$output" "$missing" >&2
        return 1
    fi
}
