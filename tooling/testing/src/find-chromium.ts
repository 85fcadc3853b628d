import { spawnSync } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, dirname, join } from 'node:path'
import { brotliDecompressSync } from 'node:zlib'

/** What Playwright needs to launch the browser. */
export interface ChromiumOptions {
  executablePath: string
  args: string[]
  env?: Record<string, string>
}

type Executable = Omit<ChromiumOptions, 'args'>

const commands = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser']
const usualPlaces = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Google\\Chrome\\Application\\chrome.exe',
]
const advice = 'Install Chrome or Chromium, or set CHROME_PATH to its executable.'

const disabledFeatures = [
  // A full Chrome loads its address bar's pages for every context, which costs more than most tests.
  ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup', 'PreloadTopChromeWebUI'],
  // This list replaces Playwright's own, so it repeats what keeps runs steady and off the network.
  ['PaintHolding', 'DestroyProfileOnBrowserClose', 'AvoidUnnecessaryBeforeUnloadCheckSync'],
  ['HttpsUpgrades', 'HttpsFirstBalancedModeAutoEnable', 'AvoidCorsURLLoaderRestartOnRedirect'],
  ['ThirdPartyStoragePartitioning', 'MediaRouter', 'LensOverlay', 'OptimizationHints'],
  ['NetworkTimeServiceQuerying', 'AimEnabled', 'PreconnectToSearch'],
].flat()

/** Looks at `CHROME_PATH`, then for an installed browser, then takes the one that npm brought. */
export function findChromium(): ChromiumOptions {
  return { ...findExecutable(), args: [`--disable-features=${disabledFeatures.join()}`] }
}

function findExecutable(): Executable {
  const { CHROME_PATH: chosen, PATH: path = '' } = process.env
  if (chosen) {
    if (existsSync(chosen)) return { executablePath: chosen }
    throw new Error(`CHROME_PATH is ${chosen}, which does not exist. ${advice}`)
  }
  const onPath = path
    .split(delimiter)
    .flatMap((folder) => commands.map((name) => join(folder, name)))
  const installed = [...onPath, ...usualPlaces].find((file) => existsSync(file))
  if (installed) return { executablePath: installed }
  if (process.platform === 'linux' && process.arch === 'x64') return packagedChromium()
  throw new Error(`The tests need a browser, and found none. ${advice}`)
}

function packagedChromium(): Executable {
  const entry = createRequire(import.meta.url).resolve('@sparticuz/chromium')
  const archives = join(dirname(entry), '../../bin')
  // Beside the archives, so that it goes when that version of the package does.
  const folder = join(archives, 'unpacked')
  if (!existsSync(folder)) unpack(archives, folder)
  const executablePath = join(folder, 'chromium')
  const env = { ...process.env } as Record<string, string>
  // A bare system lacks NSS and fonts, and the package brings both.
  if (spawnSync(executablePath, ['--version']).status !== 0)
    env.LD_LIBRARY_PATH = join(folder, 'lib')
  if (!existsSync('/etc/fonts/fonts.conf')) env.FONTCONFIG_FILE = join(folder, 'own-fonts.conf')
  return { executablePath, env }
}

function unpack(archives: string, folder: string): void {
  // Test workers may get here together, so each unpacks apart and the first rename wins.
  const draft = mkdtempSync(`${folder}-`)
  const read = (name: string): Buffer => brotliDecompressSync(readFileSync(join(archives, name)))
  writeFileSync(join(draft, 'chromium'), read('chromium.br'), { mode: 0o755 })
  mkdirSync(join(draft, 'fonts'))
  const targets = { 'al2023.tar.br': '.', 'swiftshader.tar.br': '.', 'fonts.tar.br': 'fonts' }
  for (const [name, target] of Object.entries(targets)) {
    const { status } = spawnSync('tar', ['-xf', '-', '-C', join(draft, target)], {
      input: read(name),
    })
    if (status !== 0) throw new Error(`tar could not unpack the packaged Chromium. ${advice}`)
  }
  writeFileSync(
    join(draft, 'own-fonts.conf'),
    '<fontconfig><dir prefix="relative">fonts</dir></fontconfig>',
  )
  try {
    renameSync(draft, folder)
  } catch (error) {
    rmSync(draft, { recursive: true })
    if (!existsSync(folder)) throw error
  }
}
