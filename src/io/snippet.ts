/** Text that is written very often: encoded once, and copied four bytes at a time. */
export interface Snippet {
  words: Int32Array;
  size: number;
}

export function snippet(text: string): Snippet {
  const size = Buffer.byteLength(text);
  const bytes = Buffer.alloc((size + 3) & ~3, ' ').fill(text, 0, size);
  return { words: Int32Array.from({ length: bytes.length / 4 }, (_, i) => bytes.readInt32LE(4 * i)), size };
}

/** Returns the position after the text. It may write up to three spaces past that. */
export function putSnippet(view: DataView, at: number, { words, size }: Snippet): number {
  for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i], true);
  return at + size;
}
