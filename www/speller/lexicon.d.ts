/** The address of the file that scripts/lib/lexicon.js adds to the site. */
declare module "virtual:lexicon" {
  const url: string;
  export default url;
}
