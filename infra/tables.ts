import { CfnDatabase, CfnTable } from "aws-cdk-lib/aws-glue";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Stack } from "aws-cdk-lib/core";
import type { Construct } from "constructs";
import { PARQUET_RESULTS, partitionFolder, tableFolder } from "../shared/cloud/athena.ts";
import { TABLES } from "../shared/sweep/tables.ts";
import type { ColumnType } from "../shared/tables/typed-parquet.ts";

const GLUE_TYPES: Record<ColumnType, string> = {
  number: "double",
  "optional number": "double",
  integer: "int",
  text: "string",
  "optional text": "string",
  series: "binary",
};
const HIVE = "org.apache.hadoop.hive.ql.io.parquet";

/** A Glue table for each Parquet result, from the schema that writes it. Athena works out a run's folder from its id. */
export function createTables(scope: Construct, name: string, bucket: IBucket): void {
  const catalogId = Stack.of(scope).account;
  const database = new CfnDatabase(scope, "Database", {
    catalogId,
    databaseInput: { name, description: "fairvpp: the results of runs" },
  });
  for (const table of PARQUET_RESULTS) {
    new CfnTable(scope, `${table}Table`, {
      catalogId,
      databaseName: database.ref,
      tableInput: {
        name: table,
        tableType: "EXTERNAL_TABLE",
        partitionKeys: [{ name: "run", type: "string" }],
        parameters: {
          classification: "parquet",
          "projection.enabled": "true",
          "projection.run.type": "injected",
          "storage.location.template": bucket.s3UrlForObject(partitionFolder(table, `\${run}`)),
        },
        storageDescriptor: {
          location: bucket.s3UrlForObject(tableFolder(table)),
          columns: Object.entries(TABLES[table].schema).map(([name, type]) => ({ name, type: GLUE_TYPES[type] })),
          inputFormat: `${HIVE}.MapredParquetInputFormat`,
          outputFormat: `${HIVE}.MapredParquetOutputFormat`,
          serdeInfo: { serializationLibrary: `${HIVE}.serde.ParquetHiveSerDe` },
        },
      },
    });
  }
}
