/** Where compilers keep their own headers. The compiler is never run to ask. */
import type { Disk } from "../disk/disk";
import type { Folder } from "../disk/folder";

const SYSTEM_PATH =
  /^\/(usr\/(local\/)?(include|lib\w*)|opt\/(homebrew|local)\/include|Library\/Developer|Applications\/Xcode[^/]*)\//;

const APPLE_SDKS = [
  "/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk",
  "/Applications/Xcode.app/Contents/Developer/Platforms/MacOSX.platform/Developer/SDKs/MacOSX.sdk",
];

const GNU_MACHINES = new Map([
  ["x64", "x86_64"],
  ["arm64", "aarch64"],
  ["ia32", "i386"],
]);

/** Installed headers are the system's even where a plain `-I` leads to them. */
export function isSystemFile(projectPath: string): boolean {
  return SYSTEM_PATH.test(projectPath);
}

/** The standard include folders under a sysroot (`""` for none), in the order searched. */
export function standardFolders(disk: Disk, sysroot: string, cpp: boolean): Folder[] {
  const base = sysroot || (APPLE_SDKS.find((sdk) => disk.findFolder(sdk)) ?? "");
  const namesIn = (folder: string): string[] => disk.findFolder(base + folder)?.names() ?? [];
  const newestIn = (folder: string): string | undefined =>
    namesIn(folder)
      .filter((name) => /^\d/.test(name))
      .sort((a, b) => parseFloat(b) - parseFloat(a))[0];

  const targets = [...namesIn("/usr/lib/gcc"), ...namesIn("/usr/include")].filter((name) =>
    /-(linux|w64|.*bsd)/.test(name),
  );
  const machine = GNU_MACHINES.get(process.arch) ?? process.arch;
  const target = targets.find((name) => name.startsWith(machine)) ?? targets[0];
  const library = newestIn("/usr/include/c++") ?? "v1";
  const cppFolders = [
    `/usr/include/c++/${library}`,
    target && `/usr/include/${target}/c++/${library}`,
    target && `/usr/include/c++/${library}/${target}`,
  ];
  const folders = [
    ...(cpp ? cppFolders : []),
    target && `/usr/lib/gcc/${target}/${newestIn(`/usr/lib/gcc/${target}`)}/include`,
    "/usr/local/include",
    target && `/usr/include/${target}`,
    "/usr/include",
  ];
  return folders.flatMap((folder) => (folder && disk.findFolder(base + folder)) || []);
}
