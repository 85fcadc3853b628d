import react from '@vitejs/plugin-react'
import { defaultClientConditions, defaultServerConditions, defineConfig } from 'vite'
import { developmentApi } from './src/server/development-api.ts'

export default defineConfig({
  appType: 'mpa',
  plugins: [react(), developmentApi('/src/server/development.ts')],
  server: { host: '127.0.0.1', port: Number(process.env.PORT || 4173), strictPort: true },
  // Builds both environments with one `vite build`.
  builder: {},
  environments: {
    client: {
      resolve: { conditions: ['@x/source', ...defaultClientConditions] },
      build: {
        outDir: 'dist/client',
        rolldownOptions: {
          input: ['index.html', 'gallery/index.html'],
        },
      },
    },
    ssr: {
      resolve: { conditions: ['@x/source', ...defaultServerConditions] },
      build: {
        outDir: 'dist/server',
        copyPublicDir: false,
        rolldownOptions: { input: 'src/server/main.ts' },
      },
    },
  },
})
