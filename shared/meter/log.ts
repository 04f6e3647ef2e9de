const PAGE_BITS = 16;
const IN_PAGE = 2 ** PAGE_BITS - 1;
/** Among keys, marks a count of further keys that follow one by one. */
const RUN = 2 ** 31;

/** A list whose numbers lie in chunks of a shelf. */
interface List {
  chunks: number[];
  length: number;
}

/** Holds many lists. It grows a page at a time, so that it is never copied. */
class Shelf {
  private readonly pages: (Float64Array | Uint32Array)[] = [];
  private readonly Page: Float64ArrayConstructor | Uint32ArrayConstructor;
  private readonly chunk: number;
  /** Numbers that there is room for so far. */
  size = 0;

  constructor(Page: Shelf["Page"], chunk: number) {
    this.Page = Page;
    this.chunk = chunk;
  }

  push(list: List, value: number): void {
    const within = list.length++ % this.chunk;
    if (within === 0) {
      if ((this.size & IN_PAGE) === 0) this.pages.push(new this.Page(IN_PAGE + 1));
      list.chunks.push(this.size);
      this.size += this.chunk;
    }
    const at = list.chunks[list.chunks.length - 1] + within;
    this.pages[at >>> PAGE_BITS][at & IN_PAGE] = value;
  }

  read({ chunks, length }: List): number[] {
    const values = new Array<number>(length);
    for (let first = 0; first < length; first += this.chunk) {
      const at = chunks[first / this.chunk];
      const page = this.pages[at >>> PAGE_BITS];
      for (let within = 0; within < this.chunk && first + within < length; within++)
        values[first + within] = page[(at & IN_PAGE) + within];
    }
    return values;
  }
}

/** The entries of one series, a key and a value each, in the order in which they came. */
export interface Log {
  values: List;
  keys: List;
  lastKey: number;
  /** How many keys have followed one by one since the last that was stored. */
  run: number;
}

export const newLog = (): Log => ({
  values: { chunks: [], length: 0 },
  keys: { chunks: [], length: 0 },
  lastKey: -2,
  run: 0,
});

/** An entry takes 8 bytes, and 4 more unless its key follows the one before, as it does in a file in order of time. */
export class LogStore {
  private readonly values = new Shelf(Float64Array, 64);
  private readonly keys = new Shelf(Uint32Array, 16);

  get size(): number {
    return this.values.size;
  }

  append(log: Log, key: number, value: number): void {
    this.values.push(log.values, value);
    if (key === log.lastKey + 1) log.run++;
    else {
      if (log.run > 0) this.keys.push(log.keys, RUN + log.run);
      this.keys.push(log.keys, key);
      log.run = 0;
    }
    log.lastKey = key;
  }

  /** Each key is given as the item that it numbers. */
  read<Item>(log: Log, byKey: Item[]): { items: Item[]; values: number[] } {
    const items = new Array<Item>(log.values.length);
    let [count, key] = [0, 0];
    for (const word of [...this.keys.read(log.keys), RUN + log.run]) {
      if (word < RUN) {
        key = word;
        items[count++] = byKey[key];
      } else for (let left = word - RUN; left > 0; left--) items[count++] = byKey[++key];
    }
    return { items, values: this.values.read(log.values) };
  }
}
