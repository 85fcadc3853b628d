import 'react'

declare module 'react' {
  /** React sets custom properties from `style`, and its types leave them out. */
  interface CSSProperties {
    [property: `--${string}`]: string | number | undefined
  }
}
