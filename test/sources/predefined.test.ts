import { expect, test } from "vitest";
import { identifyDriver } from "../../src/sources/build/driver";
import { parseFlags } from "../../src/sources/build/flags";
import { identifyCompiler } from "../../src/sources/compilers/compiler";
import { predefinedBy } from "../../src/sources/compilers/predefined";
import { makeFolder } from "../support/folder";
import { run } from "../support/programs";
import table from "../../data/predefined-macros.json";

function predefined(command: string, elsewhere?: string) {
  const words = command.split(" ");
  const driver = identifyDriver(words);
  const compiler = identifyCompiler(driver, parseFlags(words, driver.dialect), elsewhere);
  return predefinedBy(compiler, /\+\+/.test(command) ? "cpp" : "c");
}

/** `NAME=1` is its value, `NAME` says only that it is defined, `!NAME` that it is not, `?NAME` neither. */
function describe(command: string, name: string, elsewhere?: string) {
  const { isDefined, isExact, text } = predefined(command, elsewhere)(name) ?? {};
  if (!isDefined) return (isDefined === false ? "!" : "?") + name;
  return isExact ? `${name}=${text}` : name;
}

test.each([
  ["x86_64-linux-gnu-gcc-12", "__GNUC__=12 __GNUC_MINOR__ !__clang__ !_WIN32 ?__PIC__ __STDC__=1"],
  ["x86_64-linux-gnu-g++ -std=c++17 -fPIC", "__cplusplus=201703L __PIC__=2 !linux"],
  ["x86_64-linux-gnu-g++ -O2 -O0 -fno-exceptions", "__cplusplus !__OPTIMIZE__ !__EXCEPTIONS"],
  ["x86_64-linux-gnu-gcc -m32", "__i386__=1 !__x86_64__ __SIZEOF_LONG__=4"],
  ["x86_64-linux-gnu-gcc -march=native", "__x86_64__=1 ?__AVX2__ ?__NEW_FEATURE__"],
  ["x86_64-linux-gnu-gcc -mavx2 -mno-avx", "?__AVX2__"],
  ["x86_64-w64-mingw32-gcc", "_WIN32=1 WIN32=1 !__linux__ !_MSC_VER"],
  ["arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb", "__ARM_ARCH_6M__=1 !__ARM_ARCH_7M__ !__unix__"],
  ["arm-none-eabi-gcc -mcpu=cortex-m85", "__arm__=1 ?__ARM_ARCH_7M__"],
  ["riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32", "__riscv_xlen=32"],
  ["m68k-linux-gnu-gcc", "?__m68k__ ?__SIZEOF_LONG__ ?__x86_64__"],
  ["clang -target arm64-apple-macos13", "__APPLE__=1 __GNUC__=4 __clang_major__ !__linux__"],
  [
    "C:\\VC\\bin\\Hostx64\\x64\\cl.exe /c /O2",
    "_WIN64=1 _MSC_VER !__GNUC__ !__clang__ !__x86_64__ ?_DEBUG",
  ],
  ["cl /c", "_WIN32=1 ?_WIN64"],
  ["iccarm", "?__GNUC__ ?_WIN32 ?__CHAR_BIT__ !__cplusplus !__ASSEMBLY__"],
])("%s predefines %s", (command, expected) => {
  const names = expected.match(/(?<=^| |[!?])\w+/g)!;
  expect(names.map((name) => describe(command, name)).join(" ")).toBe(expected);
});

test("a database from another machine says only what its paths do", () => {
  const known = (directory: string) =>
    ["_WIN32", "__x86_64__"].map((name) => describe("cc", name, directory));
  expect(known("/build")).toEqual(["!_WIN32", "?__x86_64__"]);
  expect(known("C:/build")).toEqual(["?_WIN32", "?__x86_64__"]);
});

test.each([
  "cc -O3 -pthread -std=gnu99 -fPIE -fshort-wchar",
  "g++ -std=c++20 -fno-rtti -march=native -fopenmp -ffast-math",
  "clang-19 --target=x86_64-linux-gnu -msse4.2 -mavx512vbmi -mtune=generic -fsanitize=undefined",
  "clang-19 --target=x86_64-linux-gnu -mx32",
  "clang-19 --target=x86_64-linux-gnu -march=haswell -mno-avx -mno-red-zone",
  "clang-19 --target=thumbv7em-none-eabihf -mfpu=fpv4-sp-d16",
  "clang-19 --target=arm-none-eabi -mcpu=cortex-m7 -mthumb -mfloat-abi=softfp -mfpu=fpv5-sp-d16",
  "clang-19 --target=armv5te-linux-gnueabi",
  "clang-19 --target=aarch64_be-linux-gnu",
  "clang-19 --target=riscv32-unknown-elf -march=rv32imc_zba -mabi=ilp32",
  "clang-19 --target=mips64el-linux-gnuabi64",
  "clang-19 --target=aarch64-unknown-freebsd14",
  "clang-19 --target=i686-pc-windows-msvc -x c++ -std=c++17",
])("nothing that is sure of `%s` is other than it says itself", (command) => {
  const [program, ...flags] = command.split(" ");
  const language = /\+\+/.test(command) ? "c++" : "c";
  const { stdout } = run(program, makeFolder(), [...flags, "-x", language, "-dM", "-E", "-"], {
    input: "",
  });
  const real = new Map(
    Array.from(stdout.matchAll(/^#define (\w+) (.*)$/gm), ([, name, text]) => [name, text]),
  );
  const ours = predefined(command);
  const names = new Set([table.common, ...table.changes].join(";").match(/(?<=^|;)\w+/g));
  const sure = [...names].filter((name) => ours(name)!.isDefined !== undefined);
  const wrong = sure.filter((name) => {
    const { isDefined, isExact, text } = ours(name)!;
    return isDefined !== real.has(name) || (isExact && text !== real.get(name));
  });
  expect(wrong).toEqual([]);
  expect(sure.length).toBeGreaterThan(5);
});
