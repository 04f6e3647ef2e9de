const PAGE_BITS = 16;
const IN_PAGE = 2 ** PAGE_BITS - 1;
const CHUNK = 32;

/** The entries of one series, in the order in which they came. */
export interface Log {
  /** Where its chunks begin in the store. */
  chunks: number[];
  length: number;
}

/** Holds many logs in 12 bytes an entry. It grows a page at a time, so that it is never copied. */
export class LogStore {
  private readonly keys: Uint32Array[] = [];
  private readonly values: Float64Array[] = [];
  /** Entries that there is room for so far. */
  size = 0;

  append(log: Log, key: number, value: number): void {
    const within = log.length++ % CHUNK;
    if (within === 0) {
      if ((this.size & IN_PAGE) === 0) {
        this.keys.push(new Uint32Array(IN_PAGE + 1));
        this.values.push(new Float64Array(IN_PAGE + 1));
      }
      log.chunks.push(this.size);
      this.size += CHUNK;
    }
    const at = log.chunks[log.chunks.length - 1] + within;
    this.keys[at >>> PAGE_BITS][at & IN_PAGE] = key;
    this.values[at >>> PAGE_BITS][at & IN_PAGE] = value;
  }

  /** Each key is given as the item that it numbers. */
  read<Item>(log: Log, byKey: Item[]): { items: Item[]; values: Float64Array } {
    const [items, values] = [new Array<Item>(log.length), new Float64Array(log.length)];
    for (let index = 0; index < log.length; index++) {
      const at = log.chunks[Math.floor(index / CHUNK)] + (index % CHUNK);
      items[index] = byKey[this.keys[at >>> PAGE_BITS][at & IN_PAGE]];
      values[index] = this.values[at >>> PAGE_BITS][at & IN_PAGE];
    }
    return { items, values };
  }
}
