/** One run's folder, on disk or in S3. Keys are relative, with `/` between folders. */
export interface Store {
  /** Where this is, for messages: a path or an `s3://` address. */
  readonly location: string;
  /** `undefined` if there is no such file. */
  get(key: string): Promise<Uint8Array | undefined>;
  /** The file appears whole or not at all. */
  put(key: string, content: Uint8Array | string): Promise<void>;
  /** The keys of the files directly in a folder, given with its closing `/`. */
  list(folder: string): Promise<string[]>;
}
