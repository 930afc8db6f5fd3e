// Prints a Parquet file as JSON, through a reader that shares no code with the writer.
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from "hyparquet";

const file = await asyncBufferFromFile(process.argv[2]);
const metadata = await parquetMetadataAsync(file);
const result = {
  groups: metadata.row_groups.length,
  metadata: Object.fromEntries(metadata.key_value_metadata.map(({ key, value }) => [key, value])),
  rows: await parquetReadObjects({ file }),
};
console.log(JSON.stringify(result, (_, value) => (typeof value === "bigint" ? Number(value) : value)));
