#!/usr/bin/env bash
# Writes artifacts/sdr-sensor_VERSION_ARCH.deb, which needs no .NET on the node.
set -euo pipefail
umask 022

case "${1:-}" in
    amd64) runtime=linux-x64 ;;
    arm64) runtime=linux-arm64 ;;
    *) echo "usage: $0 amd64|arm64" >&2; exit 2 ;;
esac
architecture=$1
cd "$(dirname "$0")/.."
version=$(dotnet msbuild src/SdrSensor -getProperty:Version)
maintainer=${MAINTAINER:-The SdrSensor developers <maintainer@sdr-sensor.invalid>}
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
program=$root/usr/lib/sdr-sensor
docs=$root/usr/share/doc/sdr-sensor

dotnet publish src/SdrSensor --runtime "$runtime" --self-contained --output "$program" --nologo --verbosity quiet -p:DebugType=embedded

# The runtime's debugger and tracing support would pull in libraries that a node does not have.
rm -f "$program"/{createdump,libcoreclrtraceptprovider.so,libmscordaccore.so,libmscordbi.so}
find "$root" -type f -exec chmod 644 {} +
chmod 755 "$root" "$program/sdr-sensor"

install -d "$root/usr/bin" "$root/etc/sdr-sensor" "$root/usr/share/man/man1" "$docs"
ln -s ../lib/sdr-sensor/sdr-sensor "$root/usr/bin/sdr-sensor"
sed 's|"./appsettings.schema.json"|"/usr/share/sdr-sensor/appsettings.schema.json"|; s|docs/settings.md|/usr/share/doc/sdr-sensor/settings.md|' appsettings.json >"$root/etc/sdr-sensor/appsettings.json"
install -Dm644 -t "$root/usr/share/sdr-sensor" appsettings.schema.json
install -Dm644 -t "$root/usr/share/sdr-sensor/prometheus" deploy/prometheus/*.yml
install -Dm644 -t "$root/usr/lib/systemd/system" systemd/sdr-sensor.service
install -Dm644 -t "$root/usr/lib/udev/rules.d" hardware/60-sdr-sensor.rules
install -Dm644 -t "$root/usr/lib/modprobe.d" hardware/sdr-sensor-blacklist.conf
install -Dm644 deploy/debian/lintian-overrides "$root/usr/share/lintian/overrides/sdr-sensor"
install -m644 -t "$docs" docs/{coordinator,operator,node,settings,outputs,rewind,recordings}.md
install -m644 docs/licences.md "$docs/copyright"
packages=$(dotnet msbuild src/SdrSensor -getProperty:NuGetPackageRoot)
find "$packages"/{microsoft.{netcore,aspnetcore}.app.runtime."$runtime",skiasharp.nativeassets.linux.nodependencies} -maxdepth 2 \( -iname 'license.txt' -o -iname 'third-party-notices.txt' \) -exec cat {} + |
    gzip -9n >"$docs/third-party-notices.gz"
gzip -9n <deploy/sdr-sensor.1 >"$root/usr/share/man/man1/sdr-sensor.1.gz"
printf 'sdr-sensor (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' "$version" "$version" "$maintainer" "$(date -R)" | gzip -9n >"$docs/changelog.gz"

size=$(du -sk "$root" | cut -f1)
install -Dm755 -t "$root/DEBIAN" deploy/debian/{postinst,prerm,postrm}
echo /etc/sdr-sensor/appsettings.json >"$root/DEBIAN/conffiles"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum) >"$root/DEBIAN/md5sums"
{
    printf 'Package: sdr-sensor\nVersion: %s\nArchitecture: %s\nMaintainer: %s\nInstalled-Size: %s\n' "$version" "$architecture" "$maintainer" "$size"
    cat deploy/debian/control
} >"$root/DEBIAN/control"

mkdir -p artifacts
dpkg-deb --root-owner-group -Zxz -z3 --build "$root" "artifacts/sdr-sensor_${version}_${architecture}.deb"
