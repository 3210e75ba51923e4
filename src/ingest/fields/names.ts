/** What names are compared by: `Item ID`, `item_id` and `itemId` are the same. */
export function plain(name: string): string {
  return name.toLowerCase().replace(/[\s_-]+/g, '');
}

/** The best first. */
export const ID_NAMES = ['id', 'ids', 'itemid', 'uid', 'uuid', 'guid', 'pk', 'sku', 'customid'];
/** These may as well repeat, so they are ids only if they do not. */
export const LIKELY_ID_NAMES = ['key', 'slug', 'word', 'token', 'filename', 'name'];

export const VECTOR_NAMES = ['vector', 'vectors', 'embedding', 'embeddings', 'values', 'vec', 'emb', 'features'];
export const METADATA_NAMES = ['metadata', 'metadatas', 'payload', 'payloads', 'meta'];
export const QUALITY_NAMES = ['quality', 'qualities'];

export const isNamed = (name: string, names: string[]): boolean => names.includes(plain(name));

/** Such as `product_id` or `docId`, but not `valid`. */
export const endsInId = (name: string): boolean => /[\s_-]id$/i.test(name) || /[a-z]I[dD]$/.test(name);

/** Such as `title_embedding`. */
export const mentionsVector = (name: string): boolean => /embed|vector/i.test(name) || isNamed(name, VECTOR_NAMES);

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
  /^(index|label|class|target|cluster|category|group|price|cost|score|rating|rank|year|count|stock|timestamp)$/.test(
    plain(name),
  );
