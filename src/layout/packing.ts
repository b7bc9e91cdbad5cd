// The prebuilt modules are embedded as text that gzips well, and that a small module of its own unpacks.
//
// The bytes are cut into words. Each word has a code of one digit if it is among the commonest, and otherwise of two.
// The text holds the codes of the 256 single bytes; then, for each longer word, its code and those of its two halves;
// then the codes of the content. Base64 would hide the code's repetitions, and gzip a third larger.

export const enum Packing {
  /** Digits are the characters from this one on, less the backslash. */
  FirstCharacter = 35,
  Backslash = 92,
  Digits = 91,
  /** Digits below this are whole codes. */
  ShortCodes = 87,
  LongerWords = 190,
  /** In bytes. */
  LongestWord = 16,
  /** Where the unpacker expects the text. It writes the bytes straight after it. */
  TextAddress = 32768,
}
