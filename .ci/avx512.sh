# The kernel tests on an emulated Skylake-X, for machines without AVX-512, which QEMU lacks too.
# Bochs boots Debian's Linux with the test as its only program. Run it after changing a kernel.
source .ci/common.sh
install_packages bochs bochs-term bochsbios vgabios syslinux mtools cpio
test=${KERNEL_TEST:-kernels_test}  # or law_kernels_test
build static $test -DCMAKE_EXE_LINKER_FLAGS=-static

mkdir -p "$scratch/bochs/disc"
cd "$scratch/bochs"
apt-get download -qq "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends/ { print $2 }')"
dpkg-deb --fsys-tarfile linux-image-*.deb | tar -xO --wildcards './boot/vmlinuz*' >disc/linux
cp "$scratch/static/tests/cpp/$test" init
echo init | cpio --quiet -o -H newc >disc/initrd
# Bochs misreports the size of compacted register state, so Linux must not use XSAVEC or XSAVES.
echo "default linux initrd=initrd console=ttyS0 quiet mitigations=off clearcpuid=321,323 -- avx512" \
  >disc/syslinux.cfg
mformat -i disc.img -C -t 64 -h 16 -s 63
mcopy -i disc.img disc/* ::
syslinux --install disc.img

cat >bochsrc <<'END'
megs: 512
cpu: model=corei7_skylake_x, ips=50000000
display_library: term
ata0-master: type=disk, path=disc.img, cylinders=64, heads=16, spt=63
boot: disk
com1: enabled=1, mode=file, dev=serial.txt
speaker: enabled=0
sound: driver=dummy
log: bochs.log
END
touch serial.txt
echo continue >commands
TERM=xterm timeout -s KILL 400 bochs -q -f bochsrc -rc commands >screen.txt 2>&1 </dev/null &
# Linux panics when its first program ends, and reports the exit code.
until grep -q 'Call Trace' serial.txt || ! kill -0 $! 2>/dev/null; do sleep 2; done
pkill -KILL -P $! || true
sed '/Kernel panic/q' serial.txt
grep -q 'exitcode=0x00000000' serial.txt
