/** By language code, the addresses of the files that scripts/lib/lexicon.js adds to the site. */
declare module "virtual:lexicons" {
  const urls: Partial<Record<string, string>>;
  export default urls;
}
