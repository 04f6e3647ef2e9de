const PAGE_BITS = 16;
const IN_PAGE = 2 ** PAGE_BITS - 1;

/** A long column of numbers that starts as zeroes. It grows a page at a time, so that it is never copied. */
export class Paged {
  private readonly pages: (Float64Array | Uint32Array | Uint16Array | undefined)[] = [];
  private readonly Page: new (
    length: number,
  ) => Float64Array | Uint32Array | Uint16Array;

  constructor(Page: Paged["Page"]) {
    this.Page = Page;
  }

  get(index: number): number {
    return this.pages[index >>> PAGE_BITS]?.[index & IN_PAGE] ?? 0;
  }

  add(index: number, value: number): void {
    const page = this.pages[index >>> PAGE_BITS] ?? new this.Page(IN_PAGE + 1);
    this.pages[index >>> PAGE_BITS] = page;
    page[index & IN_PAGE] += value;
  }
}
