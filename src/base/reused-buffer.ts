/** Gives a buffer of a size, with any contents. */
export type Allocate = (size: number) => Buffer;

/**
 * Memory for one file after another. The collector counts each new buffer, and goes through the
 * whole heap for every few dozen megabytes of them.
 */
export class ReusedBuffer {
  private bytes = Buffer.alloc(0);

  /** With whatever it held before. Good until the next call. */
  readonly allocate: Allocate = (size) => {
    if (size > this.bytes.length) this.bytes = Buffer.allocUnsafeSlow(Math.ceil(size * 1.5));
    return this.bytes.subarray(0, size);
  };
}
