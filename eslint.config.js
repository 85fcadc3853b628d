export { default } from '@x/config/eslint'
