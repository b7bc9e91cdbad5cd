// Apart from figure.ts, so that the public types do not need those of Observable Plot and d3.
export interface PlotOptions {
  /** In pixels. Default 720. Panels are arranged to fit, and the height follows. */
  readonly width?: number;
  readonly title?: string;
  /** The text for each name, and for `time`: usually the model's `labels`. Other names are set as symbols. */
  readonly labels?: Readonly<Record<string, string | undefined>>;
}

export const NARROWEST_PICTURE = 240;
export const WIDEST_PICTURE = 4000;
