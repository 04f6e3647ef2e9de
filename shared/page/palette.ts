/** Okabe and Ito's colours, which stay apart under every common form of colour blindness, and three greys. */
export const COLOURS = {
  blue: "#0072b2",
  vermilion: "#d55e00",
  green: "#009e73",
  orange: "#e69f00",
  purple: "#cc79a7",
  sky: "#56b4e9",
  mist: "#e2e5ea",
  ink: "#222222",
  grey: "#767676",
} as const;

/** For series without a colour of their own. */
export const SERIES = [COLOURS.blue, COLOURS.vermilion, COLOURS.green, COLOURS.purple, COLOURS.orange, COLOURS.sky];
