/**
 * Asks real compilers what they predefine, and writes data/predefined-macros.json. Run it
 * on Debian after a change of the lists below. MSVC's rows are those of clang's imitation of it.
 */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, fail } from "./setup/run.mjs";
import { requirePrograms } from "./setup/system-tools.mjs";

const words = (text) => text.trim().split(/\s+/);
/** An item with commas is several options that only make sense together. */
const optionsIn = (text) => words(text).map((item) => item.replaceAll(",", " "));

/** By the names that compiler.ts gives to targets: the command, and its Debian package. */
const GCC = {
  "x86_64-linux": ["x86_64-linux-gnu-gcc", "g++"],
  "i386-linux": ["x86_64-linux-gnu-gcc -m32", "g++"],
  "aarch64-linux": ["aarch64-linux-gnu-gcc", "g++-aarch64-linux-gnu"],
  "arm-linux": ["arm-linux-gnueabihf-gcc", "g++-arm-linux-gnueabihf"],
  "riscv64-linux": ["riscv64-linux-gnu-gcc", "g++-riscv64-linux-gnu"],
  "x86_64-mingw": ["x86_64-w64-mingw32-gcc", "g++-mingw-w64-x86-64-win32"],
  "i386-mingw": ["i686-w64-mingw32-gcc", "g++-mingw-w64-i686-win32"],
  "arm-none": ["arm-none-eabi-gcc", "gcc-arm-none-eabi"],
  "riscv64-none": ["riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf"],
  "riscv32-none": [
    "riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32",
    "gcc-riscv64-unknown-elf",
  ],
  "avr-none": ["avr-gcc", "gcc-avr"],
  "xtensa-none": ["xtensa-lx106-elf-gcc", "gcc-xtensa-lx106"],
};

const CLANG = {
  ...Object.fromEntries(
    words(
      "x86_64 i386 aarch64 riscv64 powerpc powerpc64le s390x mips mipsel sparc64 loongarch64",
    ).map((cpu) => [`${cpu}-linux`, `${cpu}-linux-gnu`]),
  ),
  ...Object.fromEntries(
    words("freebsd netbsd openbsd haiku fuchsia solaris cygwin").map((system) => [
      `x86_64-${system}`,
      `x86_64-unknown-${system}`,
    ]),
  ),
  "arm-linux": "armv7-linux-gnueabihf",
  "aarch64-android": "aarch64-linux-android",
  "arm-android": "armv7-linux-androideabi",
  "x86_64-android": "x86_64-linux-android",
  "aarch64-darwin": "arm64-apple-macos",
  "x86_64-darwin": "x86_64-apple-macos",
  "powerpc-aix": "powerpc-ibm-aix",
  "x86_64-mingw": "x86_64-w64-mingw32",
  "i386-mingw": "i686-w64-mingw32",
  "x86_64-msvc": "x86_64-pc-windows-msvc",
  "i386-msvc": "i686-pc-windows-msvc",
  "aarch64-msvc": "aarch64-pc-windows-msvc",
  "arm-none": "arm-none-eabi",
  "aarch64-none": "aarch64-none-elf",
  "riscv32-none": "riscv32-unknown-elf",
  "riscv64-none": "riscv64-unknown-elf",
  "msp430-none": "msp430",
  "wasm32-wasi": "wasm32-wasi",
  "wasm32-emscripten": "wasm32-unknown-emscripten",
};

const GENERAL_OPTIONS = optionsIn(`
  -O -O1 -O2 -O3 -Os -Oz -Og -Ofast -O0 -ffast-math -pthread -fopenmp -ffreestanding -fblocks
  -fPIC -fpic -fPIE -fpie -fno-PIC -fno-pic -fno-PIE -fno-pie
  -funsigned-char -fsigned-char -fno-signed-char -fshort-wchar -fshort-enums
  -fsanitize=address -fsanitize=thread -fexceptions -ansi`);
const C_STANDARDS = words("89 90 99 11 17 18 2x 23");
const CPP_STANDARDS = words("98 03 0x 11 14 1z 17 2a 20 2b 23 2c");
const CPP_OPTIONS = optionsIn("-fno-exceptions -fno-rtti -ansi");

/** By processor. An option that is not here makes unknown all that those of its kind change. */
const MACHINE_OPTIONS = [
  [
    /^(x86_64|i386)/,
    `-msse2 -msse3 -mssse3 -msse4.1 -msse4.2 -mavx -mavx2 -mfma -mbmi2 -maes -mpclmul -mavx512f
     -mno-sse -mno-mmx -march=x86-64 -march=x86-64-v2 -march=x86-64-v3 -march=x86-64-v4 -march=i386
     -march=i686 -march=haswell -march=znver2`,
  ],
  [/^aarch64/, "-march=armv8-a -march=armv8.2-a+crypto+sve -mbig-endian -mgeneral-regs-only"],
  [
    /^arm/,
    `-mthumb -marm -mbig-endian -mlittle-endian -mfloat-abi=soft
     ${words("m0 m0plus m3 m4 m7 m23 m33 m55")
       .map((cpu) => `-mcpu=cortex-${cpu},-mthumb`)
       .join(" ")}
     -mcpu=cortex-m4,-mthumb,-mfloat-abi=hard,-mfpu=fpv4-sp-d16
     -mcpu=cortex-m7,-mthumb,-mfloat-abi=hard,-mfpu=fpv5-d16
     -mcpu=cortex-m33,-mthumb,-mfloat-abi=hard,-mfpu=fpv5-sp-d16
     -mcpu=cortex-a9,-mfloat-abi=softfp,-mfpu=neon -mcpu=cortex-r5 -mcpu=arm7tdmi -mcpu=arm926ej-s
     -march=armv6-m,-mthumb -march=armv7-m,-mthumb -march=armv7e-m,-mthumb -march=armv7-a
     -march=armv8-a+crc+simd,-mfloat-abi=hard -march=armv8-m.main,-mthumb,-mcmse`,
  ],
  [
    /^riscv/,
    `-march=rv32i,-mabi=ilp32 -march=rv32imc,-mabi=ilp32 -march=rv32imac,-mabi=ilp32
     -march=rv32imafc,-mabi=ilp32f -march=rv32ec,-mabi=ilp32e -march=rv64imac,-mabi=lp64
     -march=rv64gc,-mabi=lp64d -march=rv64gcv,-mabi=lp64d -mcmodel=medany -mcmodel=medlow`,
  ],
  [/^avr/, "-mmcu=atmega328p -mmcu=atmega2560 -mmcu=atmega32u4 -mmcu=attiny85 -mmcu=atxmega128a1"],
  [/^powerpc/, "-maltivec -mvsx -msoft-float -mcpu=power9"],
  [/^mips/, "-msoft-float -march=mips32 -march=mips32r6"],
  [/^wasm/, "-msimd128 -matomics"],
];

/** They change between versions of a compiler, or by options that are not listed. So they stay unknown. */
const LEFT_OUT = new RegExp(
  words(String.raw`
    ^__(GCC|CLANG|OPENCL|cpp|FLT|DBL|LDBL|BFLT|DEC|ATOMIC|MEMORY|FPCLASS|SSP|HAVE|BITINT|tune|code)
    ^__U?L*S?(FRACT|ACCUM|[QHSDT][QA])_ _(FMT\w|C_SUFFIX|WIDTH)__$ ^__U?INT_(FAST|LEAST)
    ^__GXX_(?!RTTI) ^__STDC_(?!_|VERSION|HOSTED) ^__GLIBCXX ^__STDCPP ^_STDC ^__GNUC_\w ^__clang_(?!_|major|minor|patch)
    ^__XTENSA_(?!_) ^__(BUILTIN|WITH)_AVR ^__ENVIRONMENT ^_MSVC_(?!LANG) ^__SEG_ ^__seg_ ^__k8 ^__FP_FAST
    ^__(VERSION|NO_INLINE|CET|DEPRECATED|PRAGMA_REDEFINE_EXTNAME|CONSTANT_CFSTRINGS|NO_MATH_\w+)_*$
    ^__(FINITE_MATH_ONLY|RECIPROCAL_MATH|ASSOCIATIVE_MATH|NO_SIGNED_ZEROS|NO_TRAPPING_MATH)__$
    ^_(FORTIFY|GNU)_SOURCE$ ^__(OBJC_\w+|NEXT_RUNTIME__|GNUSTEP\w+|OBJC2__)$ ^TARGET_ ^OBJC_ ^IB[A-Z]`).join(
    "|",
  ),
);
/** Defined in every version, each with its own value. */
const VERSIONED =
  /^(__GNUG?C?__|__GNUC_(MINOR|PATCHLEVEL)__|__clang_(major|minor|patchlevel)__|_MSC_\w+|_OPENMP|__FreeBSD__|__FreeBSD_cc_version)$/;
const STANDARDS = /^(__STDC_VERSION__|__cplusplus|_MSVC_LANG)$/;
/** Each distribution has its own default. */
const BY_DISTRIBUTION = words("__PIC__ __pic__ __PIE__ __pie__");

/** Undefined if the compiler refuses the options. For the marks in a value, see predefined.ts. */
function ask([program, ...common], language, options = "") {
  const given = options ? options.split(" ") : [];
  const args = [...common, "-x", language, ...given, "-dM", "-E", "-"];
  const { status, stdout } = spawnSync(program, args, { input: "", encoding: "utf8" });
  if (status !== 0) return undefined;
  const macros = {};
  for (const [, name, value] of stdout.matchAll(/^#define (\w+) (.*)$/gm)) {
    const isDraft = !/-ansi|-std=\D+(\d\d|0x)$/.test(options) || options.endsWith("23");
    const varies = VERSIONED.test(name) || (STANDARDS.test(name) && isDraft);
    if (varies || !LEFT_OUT.test(name)) macros[name] = (varies ? "~" : "") + value;
  }
  // Clang stays the same version of GCC for good.
  for (const name of macros.__clang__ ? Object.keys(macros) : []) {
    if (name.startsWith("__GNU")) macros[name] = macros[name].replace("~", "");
  }
  for (const name of /pi[ce]/i.test(options) ? [] : BY_DISTRIBUTION) macros[name] = "?";
  return macros;
}

function difference(before, after) {
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])].sort();
  return names
    .filter((name) => before[name] !== after[name])
    .map((name) => (name in after ? `${name}=${after[name]}` : name))
    .join(";");
}

/** Many targets have the same differences, so each is written once. */
const changes = new Map();
function numberOf(change) {
  if (!changes.has(change)) changes.set(change, changes.size);
  return changes.get(change);
}

let common;
function rowOf(target, command) {
  const base = ask(command, "c") ?? fail(`${command.join(" ")} does not run.`);
  const cpp = ask(command, "c++") ?? fail(`${command.join(" ")} has no C++.`);
  common ??= base;
  const options = {};
  const add = (name, before, after) => {
    if (after) options[name] = numberOf(difference(before, after));
  };
  for (const language of ["c++", "assembler-with-cpp"]) add(language, base, ask(command, language));
  const standards = (names, numbers) =>
    names.flatMap((name) => numbers.map((number) => `-std=${name}${number}`));
  const machine = optionsIn(MACHINE_OPTIONS.find(([cpu]) => cpu.test(target))?.[1] ?? "-mnone");
  for (const each of [...GENERAL_OPTIONS, ...standards(["c", "gnu"], C_STANDARDS), ...machine]) {
    // For these systems, clang would take it as the wish for another target.
    if (each.endsWith("-endian") && /msvc|darwin/.test(target)) continue;
    add(each, base, ask(command, "c", each));
  }
  for (const each of [...CPP_OPTIONS, ...standards(["c++", "gnu++"], CPP_STANDARDS)]) {
    add(`c++ ${each}`, cpp, ask(command, "c++", each));
  }
  return { macros: numberOf(difference(common, base)), options };
}

const packages = Object.values(GCC).map(([command, name]) => [command.split(" ")[0], name]);
requirePrograms({ "clang-19": "clang-19", ...Object.fromEntries(packages) });
const compilers = {};
for (const [target, [command]] of Object.entries(GCC)) {
  compilers[`gcc ${target}`] = rowOf(target, command.split(" "));
}
for (const [target, triple] of Object.entries(CLANG)) {
  compilers[`clang ${target}`] = rowOf(target, ["clang-19", `--target=${triple}`]);
}
const file = path.join(CHECKOUT, "data/predefined-macros.json");
const lines = (items) => items.join(",\n");
const rows = Object.entries(compilers).map((entry) =>
  entry.map((each) => JSON.stringify(each)).join(":"),
);
fs.writeFileSync(
  file,
  `{"common":${JSON.stringify(difference({}, common))},
"changes":[\n${lines([...changes.keys()].map((change) => JSON.stringify(change)))}],
"compilers":{\n${lines(rows)}}}\n`,
);
