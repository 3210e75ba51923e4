/** RecBole writes a column's type after its name, as in `item_id:token`. */
const untyped = (name: string): string => name.replace(/:(token|float)(_seq)?$/, '');

/** What names are compared by: `Item ID`, `item_id` and `itemId` are the same. */
export function plain(name: string): string {
  return untyped(name)
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}

/** The best first. */
export const ID_NAMES = ['id', 'ids', 'itemid', 'uid', 'uuid', 'guid', 'pk', 'sku', 'customid'];
/** These may as well repeat, so they are ids only if they do not. */
export const LIKELY_ID_NAMES = ['key', 'slug', 'word', 'token', 'filename', 'name'];
/** What catalogues call their items. `product` or `product_id` names the item, where `seller_id` names another thing. */
export const ITEM_NAMES = 'item product article movie book track song video doc document chunk post listing'.split(' ');
export const CODE_NAMES = ['asin', 'isbn', 'ean', 'upc', 'gtin', 'identifier'];

export const VECTOR_NAMES = ['vector', 'vectors', 'embedding', 'embeddings', 'values', 'vec', 'emb', 'features'];
export const METADATA_NAMES = ['metadata', 'metadatas', 'payload', 'payloads', 'meta'];
export const QUALITY_NAMES = ['quality', 'qualities'];

export const isNamed = (name: string, names: string[]): boolean => names.includes(plain(name));

/** Such as `product_id` or `docId`, but not `valid`. */
export const endsInId = (name: string): boolean => /[\s_.-][iI][dD]$|[a-z]I[dD]$/.test(untyped(name));

/** Such as `product_id`, `movieid` or `Item No`. */
export const isItemKey = (name: string): boolean =>
  ITEM_NAMES.includes(/^(.+?)(id|no\.?|nr\.?|number|code|key)$/.exec(plain(name))?.[1] ?? '');

/** Such as `title_embedding` or `features.values`. */
export const mentionsVector = (name: string): boolean =>
  /embed|vector/i.test(name) || isNamed(name.slice(name.lastIndexOf('.') + 1), VECTOR_NAMES);

/** The row labels that pandas and R write without being asked. */
export const isRowLabel = (name: string): boolean =>
  /^(|unnamed: ?\d+(\.\d+)*|__index_level_\d+__|level_0|\.\.\.1|row\.?names)$/i.test(name);

/** The part before the number in `dim_12`, `V12` or plain `12`. */
export const isDimensionStem = (stem: string): boolean =>
  /^(|[defvxz]|dim(ension)?|feat(ure)?s?|pca?|umap|comp(onent)?|col(umn)?|pixel|latent|val(ue)?)$/.test(stem) ||
  mentionsVector(stem);

/** Numbers that describe an item and do not place it. */
export const isAttribute = (name: string): boolean =>
  endsInId(name) ||
  isItemKey(name) ||
  isNamed(name, [...ITEM_NAMES, ...CODE_NAMES]) ||
  /^(index|label|class|target|cluster|category|group|price|cost|score|rating|rank|year|count|stock|timestamp)$/.test(
    plain(name),
  );

/** Lists of numbers that are not positions, such as `category_ids`. */
export const isListOfLabels = (name: string): boolean =>
  /[\s_.-]ids$|[a-z]I[dD]s$/.test(untyped(name)) ||
  /^(sort|tags|labels|categories|genres|sizes|prices)$/.test(plain(name));

/** Where this service, Qdrant, Pinecone, OpenAI and others put the items. */
export const WRAPPER_NAMES = [
  'items',
  'points',
  'vectors',
  'matches',
  'data',
  'embeddings',
  'result',
  'results',
  'batch',
  'hits',
];
/** What an API puts beside the vectors that it returns. */
export const RESPONSE_NAMES = ['model', 'usage', 'object', 'texts', 'responsetype'];
