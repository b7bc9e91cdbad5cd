// Apart from figure.ts, so that the public types do not need those of Observable Plot and d3.
export interface PlotOptions {
  /** In pixels. Default 720. Panels are arranged to fit, and the height follows. */
  readonly width?: number;
  readonly title?: string;
}
